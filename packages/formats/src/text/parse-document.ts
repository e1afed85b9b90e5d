import { FluxfloorError, messageOf } from "@fluxfloor/contracts";
import { type Document, isScalar, LineCounter, parseDocument as parseYaml, visit } from "yaml";
import { decodeText } from "./decode-text.ts";

interface Fault {
  offset: number;
  message: string;
}

function findSyntaxFault({ errors, warnings }: Document): Fault | undefined {
  const [fault] = [...errors, ...warnings];
  if (!fault) return undefined;
  const several = fault.code === "MULTIPLE_DOCS";
  const message = several ? "a second document starts here. Keep one to a file" : fault.message;
  return { offset: fault.pos[0], message };
}

/** The library's own search for repeated keys is quadratic, and does not say which key it is. */
function findStructureFault(document: Document): Fault | undefined {
  let fault: Fault | undefined;
  visit(document, {
    Map: (_, map): void => {
      const seen = new Set<string>();
      for (const { key } of map.items) {
        if (!isScalar(key)) continue;
        const name = String(key.source ?? key.value);
        const offset = key.range?.[0] ?? 0;
        if (seen.has(name))
          fault ??= { offset, message: `the key "${name}" is given twice. Keep one` };
        seen.add(name);
      }
    },
    Alias: (_, { source, range }, ancestors): void => {
      if (!ancestors.some((node) => "anchor" in node && node.anchor === source)) return;
      fault ??= { offset: range?.[0] ?? 0, message: `*${source} refers to what it is a part of` };
    },
  });
  return fault;
}

function parseText(text: string, label: string): unknown {
  const lineCounter = new LineCounter();
  const document = parseYaml(text, {
    lineCounter,
    // Also under a %YAML 1.1 directive, whose own schema reads 010 as 8 and `no` as false.
    schema: "core",
    resolveKnownTags: false,
    merge: true,
    uniqueKeys: false,
    prettyErrors: false,
    logLevel: "error",
  });
  const fault = findSyntaxFault(document) ?? findStructureFault(document);
  if (fault) {
    const { line, col } = lineCounter.linePos(fault.offset);
    const message = `${label}: line ${line}, column ${col}: ${fault.message}.`;
    throw new FluxfloorError("invalid-text", message);
  }
  if (document.contents === null) {
    throw new FluxfloorError("invalid-text", `${label}: is empty. Write JSON or YAML in it.`);
  }
  return document.toJS();
}

/** JSON or YAML. Both go through the YAML 1.2 parser, which knows lines and repeated keys. */
export function parseDocument(bytes: Uint8Array, label: string): unknown {
  try {
    return parseText(decodeText(bytes, label), label);
  } catch (error) {
    if (error instanceof FluxfloorError) throw error;
    // An alias with no anchor, aliases that multiply, or nesting deeper than the stack.
    throw new FluxfloorError("invalid-text", `${label}: ${messageOf(error)}.`);
  }
}
