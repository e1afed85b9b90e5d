#!/usr/bin/env node
import { existsSync } from "node:fs";
import { requireSupportedNode } from "./node-version.js";

requireSupportedNode();
const cli = new URL("../dist/cli.js", import.meta.url);
if (existsSync(cli)) {
  await import(cli.href);
} else {
  console.error("fluxfloor is not built yet. In its folder, run: npm ci && npm run build");
  process.exitCode = 2;
}
