import { FluxfloorError, messageOf } from "@fluxfloor/contracts";
import { LineCounter, parseDocument as parseYaml, type YAMLError } from "yaml";
import { decodeText } from "./decode-text.ts";

function describeFault({ code, message }: YAMLError): string {
  if (code === "DUPLICATE_KEY") return "this key is given twice. Keep one";
  if (code === "MULTIPLE_DOCS") return "a second document starts here. Keep one to a file";
  return message;
}

/** JSON or YAML. Both go through the YAML 1.2 parser, which knows lines and sees repeated keys. */
export function parseDocument(bytes: Uint8Array, label: string): unknown {
  const text = decodeText(bytes, label);
  const lineCounter = new LineCounter();
  const document = parseYaml(text, {
    lineCounter,
    // Also under a %YAML 1.1 directive, whose own schema reads 010 as 8 and `no` as false.
    schema: "core",
    merge: true,
    stringKeys: true,
    prettyErrors: false,
  });
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) {
    const { line, col } = lineCounter.linePos(fault.pos[0]);
    const message = `${label}: line ${line}, column ${col}: ${describeFault(fault)}.`;
    throw new FluxfloorError("invalid-text", message);
  }
  if (document.contents === null) {
    throw new FluxfloorError("invalid-text", `${label}: is empty. Write JSON or YAML in it.`);
  }
  try {
    return document.toJS();
  } catch (error) {
    throw new FluxfloorError("invalid-text", `${label}: ${messageOf(error)}.`);
  }
}
