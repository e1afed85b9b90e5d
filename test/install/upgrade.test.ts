// The fixtures are a backup made by version 0.2, and what that version answered about it.
// They stand for users' data: when this fails, add a migration rather than make them again.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { freePort, postgresUrl, startPostgres, stopPostgres } from "@fluxfloor/cli";
import { restoreStore } from "@fluxfloor/results";
import { beforeAll, expect, test } from "vitest";
import { readMigrations } from "../../services/results/src/database/migrate.ts";
import { call, get } from "../api/http.ts";
import { tracked } from "../support/clean-up.ts";
import { fluxfloor, ROOT } from "../support/command.ts";
import { scratchFolder } from "../support/scratch.ts";
import { type Service, startService } from "../support/service.ts";
import { waitFor } from "../support/wait.ts";

const FIXTURE = join(ROOT, "services/results/test/fixtures/store-0.2");
const LAST_MIGRATION = "20261224030000_add_observations";
const { answers, submitted } = JSON.parse(readFileSync(`${FIXTURE}.json`, "utf8"));

let server: Service;

beforeAll(async () => {
  // A data folder as version 0.2 left it: with that version's schema, and not the present one.
  const [folder, port] = [scratchFolder(), await freePort()];
  const postgres = tracked(await startPostgres(folder, port), "SIGQUIT");
  const released = readMigrations().filter(({ name }) => name <= LAST_MIGRATION);
  await restoreStore(postgresUrl(folder, port), `${FIXTURE}.backup`, released);
  await stopPostgres(postgres);
  server = await startService("serve", { FLUXFLOOR_DATA_DIR: folder });
});

async function expectOldAnswers(server: Service) {
  for (const [path, then] of Object.entries(answers)) {
    if (typeof then !== "string") {
      expect(await get(server, path), path).toMatchObject(then as object);
      continue;
    }
    // A table may have gained columns, but only at its end.
    const lines = then.split("\r\n");
    const now = (await call(server, `GET ${path}`)).text.split("\r\n");
    expect(now.map((line, i) => line.slice(0, lines[i]?.length))).toEqual(lines);
  }
}

test("a data folder of version 0.2 gives the same answers", () => expectOldAnswers(server));

test("so does its backup, restored into a new data folder", async () => {
  const env = { FLUXFLOOR_DATA_DIR: scratchFolder() };
  const { code, stderr } = await fluxfloor(["restore", `${FIXTURE}.backup`], env);
  expect(code, stderr).toBe(0);
  await expectOldAnswers(await startService("serve", env));
});

test.each(Object.keys(submitted))("its idempotency keys still find its %s", async (collection) => {
  const { key, id, body } = submitted[collection];
  const headers = { "idempotency-key": key };
  expect((await call(server, `POST /v1/${collection}`, { body, headers })).json.id).toBe(id);
});

test("its manifests run again, and its baseline still judges a new run", async () => {
  for (const [path, manifest] of Object.entries(answers)) {
    if (!path.endsWith("/manifest")) continue;
    const { sweep, study, observation } = manifest as Record<string, unknown>;
    const collection = path.split("/").slice(0, 3).join("/");
    const answer = await call(server, `POST ${collection}`, {
      body: sweep ?? study ?? observation,
    });
    expect(answer.status, answer.text).toBe(202);
    const statusOf = async () => (await get(server, `${collection}/${answer.json.id}`)).status;
    await waitFor(path, async () => /completed|failed/.test(await statusOf()));
    expect(await statusOf(), path).toBe("completed");
  }
  await call(server, "POST /v1/schedules/nightly/runs");
  const verdict = async () => (await get(server, "/v1/schedules/nightly/runs")).items[0].verdict;
  await waitFor("the verdict", async () => (await verdict()) !== "pending");
  expect(await verdict()).toBe("pass");
});
