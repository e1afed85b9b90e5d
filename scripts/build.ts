import { bundle } from "./bundle.ts";
import { runTurbo } from "./turbo.js";

runTurbo("build");
await bundle(process.env.FLUXFLOOR_DIST ?? "dist");
