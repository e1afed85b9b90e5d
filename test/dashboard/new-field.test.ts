// The dashboard is built as it is, against a sweep's schema that has gained fields.
import { join } from "node:path";
import { parseOrThrow, sweepSchema, toProblem } from "@fluxfloor/contracts";
import { build, preview } from "vite";
import { expect, onTestFinished, test } from "vitest";
import { z } from "zod";
import { ROOT } from "../support/command.ts";
import { scratchFolder } from "../support/scratch.ts";
import { button, errorOf, field, paste, shownRequest, submit } from "./form-steps.ts";
import { visit, withChromium } from "./visit.ts";

withChromium();

/** Its source is also written into the page's copy of the schema. */
function newFields(zod: typeof z) {
  const gain = zod.number().max(1);
  const stage = zod.discriminatedUnion("kind", [
    zod.strictObject({ kind: zod.literal("fixed"), gain }),
    zod.strictObject({ kind: zod.literal("chain"), stages: zod.array(zod.lazy(() => stage)) }),
  ]);
  const preset = zod.enum(["fast"]);
  const steps = zod.array(
    zod.strictObject({ waitMinutes: zod.int(), isDark: zod.boolean().optional() }),
  );
  return {
    settleHours: zod.number().min(0).optional().describe("Before the first frame. Default: none"),
    mirror: zod.strictObject({ sensor: zod.strictObject({ gain }) }).optional(),
    loop: zod.union([preset, zod.strictObject({ preset, steps }).partial()]).optional(),
    stage: stage.optional(),
  };
}

test("new fields of every shape appear in the form, with their errors", async () => {
  const opening = "export const sweepSchema = z.strictObject({";
  const transform = (code: string) =>
    code.includes(opening) ? code.replace(opening, `${opening} ...(${newFields})(z),`) : null;
  const config = {
    root: join(ROOT, "services/dashboard"),
    build: { outDir: scratchFolder(), minify: false },
    logLevel: "silent",
  };
  await build({
    ...config,
    mode: "production",
    plugins: [{ name: "new-fields", enforce: "pre", transform }],
  });
  const server = await preview({ ...config, preview: { host: "127.0.0.1", port: 0 } });
  onTestFinished(() => server.close());

  const page = await visit(`${server.resolvedUrls.local[0]}#/nowhere`, {
    expected: /status of 400/,
  });
  const schema = z.strictObject({ ...sweepSchema.shape, ...newFields(z) });
  await page.route("**/v1/**", (route) => {
    if (route.request().method() === "GET")
      return route.fulfill({ json: { items: [], nextCursor: null } });
    try {
      return route.fulfill({
        json: parseOrThrow(schema, route.request().postDataJSON(), "invalid-sweep"),
      });
    } catch (error) {
      return route.fulfill({ status: 400, json: toProblem(error) });
    }
  });
  await page.getByRole("link", { name: "New sweep" }).click();
  const sweep = { noise: { kind: "power-law", amplitudeNm: 1 }, companions: "all" };
  await paste(page, sweep);

  await page.getByLabel("Settle (hours)").fill("-1");
  await page.getByRole("group", { name: "Sensor" }).getByLabel("Gain").fill("2");
  await field(page, "loop.preset").selectOption("fast");
  await page.getByText("Change the values of fast").click();
  await button(page, "Add a step").click();
  await page.getByLabel("Wait (minutes)").fill("1.5");
  await page.getByLabel("Is dark").selectOption("yes");
  await field(page, "stage.kind").selectOption("fixed");
  await field(page, "stage.gain").fill("3");
  await field(page, "stage.kind").selectOption("chain");
  await field(page, "stage.stages[0].kind").selectOption("chain");
  expect(await shownRequest(page)).toEqual({
    ...sweep,
    settleHours: -1,
    mirror: { sensor: { gain: 2 } },
    loop: { preset: "fast", steps: [{ waitMinutes: 1.5, isDark: true }] },
    stage: { kind: "chain", stages: [{ kind: "chain", stages: [{ kind: "fixed", gain: 3 }] }] },
  });

  await submit(page);
  expect(await errorOf(page, "settleHours")).toBe("must be at least 0, not -1.");
  expect(await errorOf(page, "mirror.sensor.gain")).toBe("must be at most 1, not 2.");
  expect(await errorOf(page, "loop.steps[0].waitMinutes")).toContain("must be a whole number");
  expect(await errorOf(page, "stage.stages[0].stages[0].gain")).toBe("must be at most 1, not 3.");
});
