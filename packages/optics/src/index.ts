export { BUILTIN_INSTRUMENT as BUILTIN_NAME } from "@fluxfloor/contracts";
export { type Build, type BuildOptions, buildInstrument } from "./build.ts";
export { buildBuiltin, builtinKey, builtinSummary } from "./builtin/instrument.ts";
export { mirrorCommandsFits } from "./fits.ts";
export type { MirrorCommands } from "./planes/mirror.ts";
export type { OnProgress, Progress } from "./progress.ts";
export { parseRecipe } from "./recipe/parse.ts";
export { type Recipe, recipeSchema } from "./recipe/schema.ts";
