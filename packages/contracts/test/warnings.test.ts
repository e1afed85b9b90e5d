import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { WARNINGS, warningSchema } from "../src/index.ts";

const ROOT = join(import.meta.dirname, "../../..");
const codes = Object.values(WARNINGS).flatMap(Object.keys);

it("lists each warning once, and none that the code never gives", () => {
  const source = ["packages/detection/src", "packages/formats/src", "services/api/src"]
    .flatMap((folder) =>
      readdirSync(join(ROOT, folder), { recursive: true })
        .filter((file) => file.endsWith(".ts"))
        .map((file) => readFileSync(join(ROOT, folder, file), "utf8")),
    )
    .join();
  expect(new Set(codes).size).toBe(codes.length);
  expect(codes.filter((code) => !source.includes(`"${code}"`))).toEqual([]);
});

it("reads a stored warning whose code is not in the catalogue", () => {
  const stored = { code: "from-another-release", message: "Text." };
  expect(warningSchema.parse(stored)).toEqual(stored);
});
