// Postgres and Redis as other people set them up.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { type AddressInfo, connect, createServer, type Server, type Socket } from "node:net";
import { pipeline } from "node:stream";
import { createSecureContext, createServer as createTlsServer } from "node:tls";
import { freePort } from "@fluxfloor/cli";
import type { Job } from "@fluxfloor/contracts/jobs";
import { migrate } from "@fluxfloor/results";
import { consumeJobs, createLogger, loadSettings, openJobQueue } from "@fluxfloor/runtime";
import { Redis } from "ioredis";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { checkPostgres, checkQueue } from "../../packages/cli/src/doctor/dependencies.ts";
import { complete, prepared, startStore } from "../../services/results/test/store.ts";
import { certificate } from "../support/certificate.ts";
import { type Env, fluxfloor } from "../support/command.ts";
import { type TestPooler, throwawayPgBouncer } from "../support/pgbouncer.ts";
import { query, type TestPostgres, throwawayPostgres } from "../support/postgres.ts";
import { launchRedis, throwawayRedis } from "../support/redis.ts";
import { scratchFolder } from "../support/scratch.ts";
import { waitFor } from "../support/wait.ts";

/** A queue and its consumer, as the services open them. */
function openQueue(env: Env) {
  const settings = loadSettings({ ...env, LOG_LEVEL: "silent" });
  const log = createLogger("test", settings);
  const taken: Job[] = [];
  const queue = openJobQueue(settings, 1, log);
  const consumer = consumeJobs(settings, 1, log, 1, async (job) => void taken.push(job));
  onTestFinished(async () => void (await Promise.all([queue.close(), consumer.close()])));
  return {
    queue,
    async passesJob(sweepId = "first") {
      await waitFor("the queue", () =>
        queue.enqueue([{ kind: "prepare", sweepId }]).then(() => true),
      );
      await waitFor("the job", () =>
        taken.some((job) => "sweepId" in job && job.sweepId === sweepId),
      );
      await queue.check();
    },
  };
}

/** What `doctor` says is wrong, or "ok". */
function doctor(check: typeof checkQueue, env: Env): Promise<string> {
  return check(loadSettings({ FLUXFLOOR_DATA_DIR: scratchFolder(), ...env })).then(
    ({ level }) => level,
    ({ message }) => message,
  );
}

describe("Postgres", () => {
  let postgres: TestPostgres;
  let pooler: TestPooler;

  beforeAll(async () => {
    postgres = await throwawayPostgres();
    await query(postgres.url, "ALTER ROLE fluxfloor SET TimeZone = 'Asia/Tokyo'");
    pooler = await throwawayPgBouncer(await postgres.createDatabase());
  });

  test.each([
    ["with options in its URL", () => `${postgres.url}?options=-c%20statement_timeout%3D600000`],
    ["behind PgBouncer's session mode", () => pooler.urlOf("session")],
  ])("%s holds the queue, and the store with true times", async (_, urlOf) => {
    const env = { DATABASE_URL: urlOf() };
    for (const check of [checkPostgres, checkQueue]) expect(await doctor(check, env)).toBe("ok");
    const tables = "SELECT FROM pg_tables WHERE schemaname IN ('public', 'bullmq')";
    expect(await query(urlOf(), tables)).toEqual([]);

    const [{ client, count, service }] = await Promise.all([
      startStore(urlOf()),
      openQueue(env).passesJob(),
    ]);
    await complete(client, await prepared(client));
    expect(await count("sweeps WHERE abs(extract(epoch FROM finished_at - now())) < 600")).toBe(1);
    await service.kill();
  });

  test("PgBouncer's transaction mode is refused for the queue, and only for that", async () => {
    const env = { DATABASE_URL: pooler.urlOf("transaction") };
    expect(await doctor(checkPostgres, env)).toBe("ok");
    expect(await doctor(checkQueue, env)).toContain("Set its pool_mode to session");
    await expect(openQueue(env).queue.check()).rejects.toThrow("Set its pool_mode to session");
  });

  test("each mode is told apart while other clients share the pool", async () => {
    for (const mode of ["session", "transaction"] as const) {
      const checks = Array.from({ length: 6 }, () =>
        doctor(checkQueue, { DATABASE_URL: pooler.urlOf(mode) }),
      );
      for (const verdict of await Promise.all(checks)) {
        expect(verdict).toContain(mode === "session" ? "ok" : "Set its pool_mode to session");
      }
    }
  });

  test("what will never work is refused in the server's words, by the store and by doctor", async () => {
    await query(postgres.url, "CREATE ROLE guest LOGIN PASSWORD 'guest'");
    const pooled = pooler.urlOf("session");
    const guest = postgres.url.replace(/fluxfloor:\w+/, "guest:guest");
    for (const [url, words] of [
      [`${pooled}?options=-c%20work_mem%3D1GB`, "unsupported startup parameter"],
      [`${pooled}s`, "no such database"],
      [pooled.replace("@", "wrong@"), "authentication failed"],
      [guest, "permission denied for schema public"],
      [`${pooled}?sslmode=verify-full`, "sslrootcert=FILE"],
      [`${pooled}?sslrootcert=/absent.pem`, "/absent.pem"],
    ]) {
      const message = expect.stringContaining(words);
      await expect(migrate(url)).rejects.toMatchObject({ code: "invalid-settings", message });
      expect(await doctor(checkPostgres, { DATABASE_URL: url })).toContain(words);
    }
    expect(await doctor(checkQueue, { DATABASE_URL: guest })).toContain("permission denied");
    await migrate(`${pooled}?sslmode=verify-full&sslrootcert=${pooler.cert}`);
  });
});

describe("Redis", () => {
  const portOf = (url: string) => Number(new URL(url).port);

  function forward(socket: Socket, url: string) {
    pipeline(socket, connect(portOf(url), "127.0.0.1"), socket, () => {});
  }

  async function listen(server: Server): Promise<number> {
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close());
    return (server.address() as AddressInfo).port;
  }

  async function command(url: string, name: string, ...args: (string | number)[]) {
    const redis = new Redis(url);
    return redis.call(name, ...args).finally(() => redis.disconnect());
  }

  async function expectRefusal(url: string, words: string) {
    const { queue } = openQueue({ REDIS_URL: url, FLUXFLOOR_DEPENDENCY_TIMEOUT_SECONDS: "1" });
    await waitFor(words, () => queue.check().catch(({ message }) => message.includes(words)));
    expect(await doctor(checkQueue, { REDIS_URL: url })).toContain(words);
  }

  test("a primary that is demoted says so, and is left for the one that its name leads to", async () => {
    const [demoted, promoted] = await Promise.all([throwawayRedis(), throwawayRedis()]);
    // As with a name in DNS, open connections stay where they are.
    let primary = demoted;
    const port = await listen(createServer((socket) => forward(socket, primary.url)));
    const { queue, passesJob } = openQueue({ REDIS_URL: `redis://127.0.0.1:${port}` });
    await passesJob("before");
    await command(demoted.url, "REPLICAOF", "127.0.0.1", portOf(promoted.url));
    await expect(queue.check()).rejects.toThrow("READONLY");
    expect(await doctor(checkQueue, { REDIS_URL: demoted.url })).toContain("READONLY");
    primary = promoted;
    await passesJob("after");
  });

  test("no memory, a wrong password and cluster mode are each named", async () => {
    const { url } = await throwawayRedis();
    await command(url, "CONFIG", "SET", "maxmemory", 1);
    await expectRefusal(url, "OOM");
    await command(url, "CONFIG", "SET", "requirepass", "right");
    await expectRefusal(url.replace("//", "//:wrong@"), "WRONGPASS");
    await expectRefusal(url, "NOAUTH");

    const [port, busPort] = [await freePort(), await freePort()];
    await launchRedis(port, scratchFolder(), [
      "--cluster-enabled",
      "yes",
      "--cluster-port",
      `${busPort}`,
    ]);
    await command(`redis://127.0.0.1:${port}`, "CLUSTER", "ADDSLOTSRANGE", 0, 16_383);
    await expectRefusal(`redis://127.0.0.1:${port}`, "cluster mode");
  });

  test("rediss:// reaches a server that is chosen by its name", async () => {
    const [{ url }, { cert, key }] = [await throwawayRedis(), certificate()];
    const context = createSecureContext({ cert: readFileSync(cert), key: readFileSync(key) });
    const router = createTlsServer(
      { SNICallback: (name, use) => use(null, name === "localhost" ? context : undefined) },
      (socket) => forward(socket, url),
    );
    const { stdout } = await fluxfloor(["doctor"], {
      REDIS_URL: `rediss://localhost:${await listen(router)}`,
      NODE_EXTRA_CA_CERTS: cert,
      FLUXFLOOR_DATA_DIR: scratchFolder(),
    });
    expect(stdout).toMatch(/^ok +queue +REDIS_URL/m);
  });
});
