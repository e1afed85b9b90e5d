// Turns the WebAssembly text into a module that the bundler can take in.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import loadWabt from "wabt";

const folder = new URL("../src/math/simd/", import.meta.url);
const text = readFileSync(new URL("loops.wat", folder), "utf8");
const module = (await loadWabt()).parseWat("loops.wat", text);
module.validate();
mkdirSync(new URL("generated", folder), { recursive: true });
writeFileSync(
  new URL("generated/binary.ts", folder),
  `export const BINARY = Uint8Array.of(${module.toBinary({}).buffer.join(", ")});\n`,
);
