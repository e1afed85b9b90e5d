import { FluxfloorError, messageOf } from "@fluxfloor/contracts";
import { type Document, isScalar, LineCounter, parseDocument as parseYaml, visit } from "yaml";
import { decodeText } from "./decode-text.ts";
import { findSplitNumber, TYPESET_MINUS } from "./numbers.ts";

interface Fault {
  offset: number;
  message: string;
}

const C_COMMENT = /(^|\s)\/[/*]/;
const NO_C_COMMENTS = "JSON and YAML have no // or /* comments. Remove it, or start it with #";

/** Slips that the parser reports as something else, by the look of the line that it stops at. */
const SLIPS: [RegExp, string][] = [
  [/^\s*```/, "this is a Markdown fence. Remove it"],
  [C_COMMENT, NO_C_COMMENTS],
];

/** As indentation, or after a key's colon or a list's dash, outside any quotes or comment. */
const NO_BREAK_SPACE = /^([ -]*|[^"'#\n]*: *|[ {]*"[^"\n]*": *)[\u00a0\u202f]/m;

/** YAML takes one for a letter, so its parser may stop lines later. */
function findNoBreakSpace(text: string, start = 0): Fault | undefined {
  const found = NO_BREAK_SPACE.exec(text);
  const message = "this is a no-break space. Type a plain space in its place";
  return found ? { offset: start + found.index + found[1].length, message } : undefined;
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
    Seq: (_, list): void => {
      fault ??= findSplitNumber(list);
    },
    Map: (_, map): void => {
      fault ??= findSplitNumber(map);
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
    // Inside braces YAML would take such a comment, and the key after it, for one unquoted text.
    Scalar: (role, { type, source = "", range }, ancestors): void => {
      if (type !== "PLAIN") return;
      if (role === "key") fault ??= findNoBreakSpace(source, range?.[0]);
      if (!C_COMMENT.test(source)) return;
      if (!ancestors.some((node) => "flow" in node && node.flow)) return;
      fault ??= { offset: range?.[0] ?? 0, message: NO_C_COMMENTS };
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
    customTags: [TYPESET_MINUS],
    resolveKnownTags: false,
    merge: true,
    uniqueKeys: false,
    prettyErrors: false,
    logLevel: "error",
  });
  const stop = findSyntaxFault(document);
  const fault = stop ? (findNoBreakSpace(text) ?? stop) : findStructureFault(document);
  if (fault) {
    const { line, col } = lineCounter.linePos(fault.offset);
    const written = text.slice(lineCounter.lineStarts[line - 1]).split("\n", 1)[0];
    const cause = SLIPS.find(([look]) => look.test(written))?.[1] ?? fault.message;
    throw new FluxfloorError("invalid-text", `${label}: line ${line}, column ${col}: ${cause}.`);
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
