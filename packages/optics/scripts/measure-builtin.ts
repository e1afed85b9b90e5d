// Builds the built-in instrument, and rewrites what each of its modes adds to the contrast.
import { writeFileSync } from "node:fs";
import { summariseInstrument } from "@fluxfloor/formats";
import { buildBuiltin } from "../src/builtin/instrument.ts";

const measured = { "roman-like": summariseInstrument(buildBuiltin()).modeContrasts };
writeFileSync(
  new URL("../src/builtin/mode-contrasts.json", import.meta.url),
  JSON.stringify(measured),
);
