// The fixtures are a backup made by version 0.1, and what that version answered about it.
// They stand for users' data: when this fails, add a migration rather than make them again.
import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Rate } from "@fluxfloor/contracts";
import { withHeldOutInterval } from "@fluxfloor/detection";
import { writeNpy } from "@fluxfloor/formats";
import { expect, test } from "vitest";
import { call } from "../../../test/api/http.ts";
import { newDatabase, query } from "../../../test/support/postgres.ts";
import { startService } from "../../../test/support/service.ts";
import { runSweep } from "../../../test/support/sweeps.ts";
import { restoreStore } from "../src/index.ts";
import { startStore } from "./store.ts";

const FIXTURE = fileURLToPath(new URL("fixtures/store-0.1", import.meta.url));

test("a store of version 0.1 still opens, gives the same answers, and runs sweeps", async () => {
  const then = JSON.parse(readFileSync(`${FIXTURE}.json`, "utf8"));
  const { id, spec } = then.sweep;
  const url = await newDatabase();
  await restoreStore(url, `${FIXTURE}.backup`);
  const { client, env } = await startStore(url);
  expect({
    sweep: await client.get("sweep", id),
    limits: await client.getResults("sweep", id),
    rates: await client.listRates(id),
    instrument: await client.findInstrument("toy"),
    series: await client.findSeries("drift"),
    schedule: await client.getSchedule("nightly"),
    runs: await client.listRuns("nightly"),
  }).toMatchObject(then);

  // The toy of that version had speckles for its first mode, and its summary no warnings.
  expect((await client.listInstruments()).items).toMatchObject([
    { ...then.instrument, channels: 1, psfPeak: 0.3, warnings: [{ code: "not-piston" }] },
  ]);

  const { best } = await client.getResults("sweep", id);
  expect(best).toMatchObject(then.limits.best.map(withHeldOutInterval));
  expect(best[1].heldOutHigh).toBeGreaterThan(best[1].high as number);

  const columns = `detector, separation, angle_deg AS "angleDeg", cutoff,
    flux_ratio AS "fluxRatio", threshold, tpr, fpr`;
  const sql = `SELECT ${columns} FROM rates WHERE sweep_id = $1 ORDER BY position`;
  expect(await query(url, sql, [id])).toEqual(then.rates.items);

  // A ROC curve is computed from the stored terms, so this holds their layout.
  const { threshold, ...rate }: Rate = then.rates.items.at(-1);
  const roc = await client.getRoc(id, then.limits.limits.length - 1, rate.fluxRatio);
  expect(roc).toMatchObject(rate);
  expect(roc.threshold / threshold).toBeCloseTo(1, 9);

  // The draws may change with the numerical version, so the limit agrees only roughly.
  const [api] = await Promise.all([startService("api", env), startService("worker", env)]);
  const { limits } = await runSweep(api.url, spec);
  const ratio = (limits[0].fluxRatio as number) / then.limits.limits[0].fluxRatio;
  expect(Math.abs(Math.log(ratio))).toBeLessThan(0.5);

  const data = new Float64Array(20 * 225).map((_, i) => 1e-8 * (2 + Math.sin(i * i)));
  const body = writeNpy({ shape: [20, 15, 15], data });
  const { json } = await call(api, `POST /v1/sweeps/${id}/observations`, { body });
  expect(json).toMatchObject({ fit: { ok: null }, datasets: 400 });
  expect(json.items).toHaveLength(3);
});
