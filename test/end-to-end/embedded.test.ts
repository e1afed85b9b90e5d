import { existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { createClient } from "@fluxfloor/client";
import type { LimitsDocument } from "@fluxfloor/contracts";
import { beforeAll, describe, expect, test } from "vitest";
import { CLI, type Env, fluxfloor, launch } from "../support/command.ts";
import { anyAlive, descendantsOf, killEach } from "../support/processes.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { type Service, startService } from "../support/service.ts";
import { finalLimits, runSweep, submitSweep, waitForSweep } from "../support/sweeps.ts";
import { toyFile, toySweep, uploadToy } from "../support/toy.ts";
import { waitFor } from "../support/wait.ts";

const QUICK_RECOVERY = { FLUXFLOOR_LOCK_SECONDS: "2", FLUXFLOOR_RECONCILE_SECONDS: "0.5" };
const LONG_SWEEP = toySweep({ datasets: 20_000, batchSize: 200 });
const ENDLESS_SWEEP = toySweep({ datasets: 2_000_000, framesPerDataset: 200 });

function startRun(sweep: object, env: Env) {
  const args = ["run", scratchFile("sweep.json", sweep), "--instrument", toyFile(), "--json"];
  return launch(process.execPath, [CLI, ...args], { env });
}

describe("fluxfloor serve", () => {
  let serve: Service;
  let env: Env;
  let undisturbed: LimitsDocument;

  beforeAll(async () => {
    serve = await startService("serve", QUICK_RECOVERY);
    env = { FLUXFLOOR_DATA_DIR: serve.env.FLUXFLOOR_DATA_DIR };
    await uploadToy(serve.url);
    undisturbed = await runSweep(serve.url, LONG_SWEEP);
  });

  async function sweepUnderWay() {
    const id = await submitSweep(serve.url, LONG_SWEEP);
    const { progress } = await waitForSweep(serve.url, id, (s) => s.progress.datasetsDone > 0);
    expect(progress.datasetsDone).toBeLessThan(progress.datasetsTotal);
    return id;
  }

  test("a run in its data folder uses it, and a second serve is refused", async () => {
    const { code, stdout, stderr } = await startRun(toySweep({ name: "guest" }), env).outcome;
    expect(code, stderr).toBe(0);
    const client = createClient({ server: serve.url });
    const { items } = await client.listSweeps({ search: "guest" });
    expect(JSON.parse(stdout)).toEqual(await client.getLimits(items[0].id));
    expect(statSync(join(String(env.FLUXFLOOR_DATA_DIR), "stack.json")).mode & 0o777).toBe(0o600);

    const second = await fluxfloor(["serve"], { ...env, PORT: "0" });
    expect(second.code).toBe(2);
    expect(second.stderr).toContain(`already served at ${serve.url}`);
  });

  test("a port that is taken is named", async () => {
    const taken = { FLUXFLOOR_DATA_DIR: scratchFolder(), PORT: serve.env.PORT };
    const { code, stderr } = await fluxfloor(["serve"], taken);
    expect(code).toBe(2);
    expect(stderr).toMatch(/PORT/);
    expect(stderr).not.toMatch(/\n\s+at /);
  });

  test("kill -9 of every process in mid-sweep changes no limit", async () => {
    const everyone = [serve.pid(), ...descendantsOf(serve.pid())];
    const id = await sweepUnderWay();
    killEach(everyone);
    await serve.restart();
    expect(await finalLimits(serve.url, id)).toEqual(undisturbed);
  });

  test("its children are started again when they are killed in mid-sweep", async () => {
    const children = descendantsOf(serve.pid(), 1);
    const id = await sweepUnderWay();
    killEach(children);
    expect(await finalLimits(serve.url, id)).toEqual(undisturbed);
    for (const part of ["Postgres", "results", "api", "worker"]) {
      expect(serve.logs()).toContain(`${part} ended (SIGKILL), and is started again.`);
    }
  });

  test("after kill -9 of serve alone nothing lives on, and the sweep resumes", async () => {
    const descendants = descendantsOf(serve.pid());
    const id = await sweepUnderWay();
    await serve.kill();
    await waitFor("its descendants to end", () => !anyAlive(descendants));
    await serve.start();
    expect(await finalLimits(serve.url, id)).toEqual(undisturbed);
  });

  test("a backup taken beside it restores into an empty folder only", async () => {
    const file = join(scratchFolder(), "store.backup");
    expect((await fluxfloor(["backup", file], env)).code).toBe(0);
    expect((await fluxfloor(["restore", file], env)).stderr).toContain("Stop that server first");

    const elsewhere = { FLUXFLOOR_DATA_DIR: scratchFolder() };
    expect((await fluxfloor(["backup", file], elsewhere)).stderr).toContain("holds no database");
    expect((await fluxfloor(["restore", file], elsewhere)).code).toBe(0);
    const [{ id }] = (await createClient({ server: serve.url }).listSweeps()).items;
    const { stdout } = await fluxfloor(["sweep", "show", id, "--json"], elsewhere);
    expect(JSON.parse(stdout)).toEqual(undisturbed);
  });

  test("SIGTERM stops it and Postgres cleanly", async () => {
    expect(await serve.stop()).toBe(0);
    const folder = String(env.FLUXFLOOR_DATA_DIR);
    expect(readFileSync(join(folder, "postgres.log"), "utf8")).toMatch(/is shut down\n$/);
    expect(existsSync(join(folder, "stack.json"))).toBe(false);
  });
});

describe("fluxfloor run with no server", () => {
  const env = { FLUXFLOOR_DATA_DIR: join(scratchFolder(), "not made yet") };

  test("two at once share one stack, which outlasts the shorter", async () => {
    const host = startRun(toySweep(), env);
    await waitFor("the first stack", () => existsSync(join(env.FLUXFLOOR_DATA_DIR, "stack.lock")));
    const guest = startRun(LONG_SWEEP, env);
    for (const { code, stderr } of await Promise.all([host.outcome, guest.outcome])) {
      expect(code, stderr).toBe(0);
    }
    expect(JSON.parse(guest.output.stdout)).toMatchObject({ datasets: 20_000, final: true });
    const log = readFileSync(join(env.FLUXFLOOR_DATA_DIR, "postgres.log"), "utf8");
    expect(log.match(/ready to accept connections/g)).toHaveLength(1);
  });

  test("Ctrl-C cancels the sweep and stops the stack", async () => {
    const run = startRun(ENDLESS_SWEEP, env);
    await waitFor("the sweep to run", () => run.output.stderr.includes("running"));
    const descendants = descendantsOf(Number(run.child.pid));
    run.child.kill("SIGINT");
    expect(await run.outcome).toMatchObject({ code: 130, stdout: "" });
    await waitFor("its descendants to end", () => !anyAlive(descendants));
    const { stdout } = await fluxfloor(["sweep", "list", "--json"], env);
    expect(JSON.parse(stdout).items[0].status).toBe("cancelled");
  });

  test("without BLAS it gives one notice and the same limits", async () => {
    const fast = await startRun(toySweep(), env).outcome;
    const portable = { FLUXFLOOR_DATA_DIR: scratchFolder(), FLUXFLOOR_BLAS: "portable" };
    const slow = await startRun(toySweep(), portable).outcome;
    expect(fast.stderr).not.toContain("No BLAS");
    expect(slow.stderr.match(/`unset FLUXFLOOR_BLAS`/g)).toHaveLength(1);
    const [expected, actual] = [fast, slow].map(({ stdout }) => JSON.parse(stdout).limits);
    for (const [index, { fluxRatio }] of expected.entries()) {
      expect(actual[index].fluxRatio / fluxRatio).toBeCloseTo(1, 3);
    }
  });
});
