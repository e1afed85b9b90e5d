import { spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { freePort, stopChild } from "@fluxfloor/cli";
import { beforeAll, describe, expect, test } from "vitest";
import { parse } from "yaml";
import { CLI, type Env, fluxfloor, isolatedEnv, launch, ROOT } from "../support/command.ts";
import { query, throwawayPostgres } from "../support/postgres.ts";
import { launchRedis } from "../support/redis.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { toyBytes, toyFile, toySweep } from "../support/toy.ts";
import { waitFor } from "../support/wait.ts";
import { NGINX, startProxy } from "./nginx.ts";

interface ComposeService {
  command: string[];
  environment: Record<string, string>;
  healthcheck: { test: string[] };
}

const SECRETS = Object.fromEntries(
  ["POSTGRES_PASSWORD", "REDIS_PASSWORD", "FLUXFLOOR_SERVICE_TOKEN", "FLUXFLOOR_API_TOKENS"].map(
    (name) => [name, randomBytes(24).toString("hex")],
  ),
);

function composeConfig(env: Env) {
  const isStandalone = spawnSync("docker-compose", ["version"]).status === 0;
  const [program, ...words] = isStandalone ? ["docker-compose"] : ["docker", "compose"];
  const args = [...words, "--env-file", scratchFile("empty.env", ""), "config"];
  return spawnSync(program, args, { cwd: ROOT, env: isolatedEnv(env), encoding: "utf8" });
}

/** Containers have a network each. Here every host becomes loopback, and every port a free one. */
function onLoopback(service: ComposeService, ports: Record<string, number>): ComposeService {
  const text = JSON.stringify(service)
    .replace(/\b(postgres|redis|results)(?=:\d)|0\.0\.0\.0/g, "127.0.0.1")
    .replace(/\b\d{4,5}\b/g, (port) => String(ports[port] ?? port));
  return JSON.parse(text);
}

async function isHealthy({ healthcheck, environment }: ComposeService) {
  const [, program, ...args] = healthcheck.test;
  return (await launch(program, args, { env: environment }).outcome).code === 0;
}

test.each(Object.keys(SECRETS))("the compose file has no default for %s", (name) => {
  const { status, stderr } = composeConfig({ ...SECRETS, [name]: undefined });
  expect(status).not.toBe(0);
  expect(stderr).toContain(name);
});

test("the compose file guards Postgres's disk, and passes a size limit through", () => {
  const config = composeConfig({ ...SECRETS, FLUXFLOOR_MAX_STORE_BYTES: "5e9" });
  const { postgres, results } = parse(config.stdout).services;
  const mounts = ({ volumes }) =>
    volumes.map((each) => (each.source ? [each.source, each.target] : each.split(":", 2)));
  expect(mounts(results)).toEqual([
    [mounts(postgres)[0][0], results.environment.FLUXFLOOR_STORE_DIR],
  ]);
  expect(Number(results.environment.FLUXFLOOR_MAX_STORE_BYTES)).toBe(5e9);
});

describe("the compose file's own commands, environments and health checks", () => {
  const started: { service: ComposeService; running: ReturnType<typeof launch> }[] = [];
  let redis: Awaited<ReturnType<typeof launchRedis>>;
  let redisService: ComposeService;
  let server: string;

  beforeAll(async () => {
    const config = composeConfig(SECRETS);
    expect(config.status, config.stderr).toBe(0);
    const services: Record<string, ComposeService> = parse(config.stdout).services;

    const postgres = await throwawayPostgres();
    const { POSTGRES_USER, POSTGRES_PASSWORD, POSTGRES_DB } = services.postgres.environment;
    await query(postgres.url, `CREATE DATABASE ${POSTGRES_DB}`);
    await query(postgres.url, `ALTER ROLE ${POSTGRES_USER} PASSWORD '${POSTGRES_PASSWORD}'`);
    const ports = {
      5432: Number(new URL(postgres.url).port),
      6379: await freePort(),
      50051: await freePort(),
      3000: await freePort(),
    };
    server = `http://127.0.0.1:${ports[3000]}`;
    redisService = onLoopback(services.redis, ports);
    redis = await launchRedis(ports[6379], scratchFolder(), redisService.command.slice(1));

    for (const name of ["results", "api", "worker", "worker"]) {
      const service = onLoopback(services[name], { ...ports, 9464: await freePort() });
      const [program, ...args] = service.command;
      expect(program).toBe("fluxfloor");
      const env = { ...service.environment, FLUXFLOOR_CACHE_DIR: scratchFolder() };
      if (name === "results") Object.assign(env, { FLUXFLOOR_STORE_DIR: postgres.folder });
      started.push({ service, running: launch(process.execPath, [CLI, ...args], { env }) });
    }
    for (const service of [redisService, ...started.map((each) => each.service)]) {
      await waitFor(`${service.command.join(" ")} to be healthy`, () => isHealthy(service));
    }
  });

  test("run a sweep for the holder of a token, and for nobody else", async () => {
    const sweep = scratchFile("sweep.json", toySweep({ batchSize: 100 }));
    const args = ["run", sweep, "--instrument", toyFile(), "--json", "--server", server];
    const stranger = await fluxfloor(args);
    expect(stranger.code).toBe(2);
    expect(stranger.stderr).toContain("needs a token. Put one in FLUXFLOOR_TOKEN");
    const member = await fluxfloor(args, { FLUXFLOOR_TOKEN: SECRETS.FLUXFLOOR_API_TOKENS });
    expect(JSON.parse(member.stdout)).toMatchObject({ datasets: 1000, final: true });
  });

  test.runIf(NGINX)("work behind the proxy's configuration, large uploads included", async () => {
    const { url, certificate } = await startProxy(server);
    const env = { FLUXFLOOR_TOKEN: SECRETS.FLUXFLOOR_API_TOKENS, NODE_EXTRA_CA_CERTS: certificate };
    const bytes = toyBytes({ size: 61, modes: 45 });
    expect(bytes.length).toBeGreaterThan(2 ** 20);
    const raw = toySweep({ instrument: "a/b c", datasets: 300, detectors: [{ kind: "raw" }] });
    const file = scratchFile("large.npz", bytes);
    const args = ["run", scratchFile("sweep.json", raw), "--instrument", file, "--server", url];
    const { code, stderr } = await fluxfloor([...args, "--out", scratchFolder()], env);
    expect(code, stderr).toBe(0);
  });

  test("show metrics to no stranger", async () => {
    for (const path of ["/metrics", "/%6detrics"])
      expect((await fetch(server + path)).status).toBe(401);
  });

  test("export each metric that the alerts and the scaling rule use", async () => {
    const headers = { authorization: `Bearer ${SECRETS.FLUXFLOOR_API_TOKENS}` };
    let exported = "";
    for (const { environment } of started.map(({ service }) => service)) {
      const port = environment.FLUXFLOOR_METRICS_PORT ?? environment.PORT;
      exported += await (await fetch(`http://127.0.0.1:${port}/metrics`, { headers })).text();
    }
    for (const file of ["alerts.yml", "kubernetes/worker-scaling.yaml"]) {
      const used = readFileSync(join(ROOT, "deploy", file), "utf8").match(/fluxfloor_\w+/g) ?? [];
      expect(used).not.toEqual([]);
      for (const name of used) {
        expect(exported).toContain(`# TYPE ${name.replace(/_(bucket|count)$/, "")} `);
      }
    }
  });

  test("turn unhealthy without Redis, log no secret, and drain at SIGTERM", async () => {
    await stopChild(redis, "SIGTERM", 15_000);
    expect(await isHealthy(redisService)).toBe(false);
    await waitFor("the API to be unhealthy", async () => !(await isHealthy(started[1].service)));
    for (const { running } of started) running.child.kill("SIGTERM");
    for (const { running } of started) {
      const { code, stdout, stderr } = await running.outcome;
      expect(code, stdout + stderr).toBe(0);
      for (const secret of Object.values(SECRETS)) expect(stdout + stderr).not.toContain(secret);
    }
  });
});
