import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../support/command.ts";
import { unpackedFile } from "../support/tools.ts";

const cwd = join(ROOT, "deploy");
const promtool = unpackedFile("prometheus", "promtool");
const alertsIn = (file) => new Set(readFileSync(join(cwd, file), "utf8").match(/Fluxfloor\w+/g));

test.runIf(promtool)("each rule fires when it should, and at no other time", () => {
  const args = ["test", "rules", "alerts.test.yml"];
  const { status, stdout, stderr } = spawnSync(promtool, args, { cwd });
  expect(status, `${stdout}${stderr}`).toBe(0);
});

test("every alert is made to fire, and is in the manual", () => {
  expect(alertsIn("alerts.test.yml")).toEqual(alertsIn("alerts.yml"));
  expect(alertsIn("../docs/deploy.md")).toEqual(alertsIn("alerts.yml"));
});
