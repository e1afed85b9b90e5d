import { connectResults, loadSettings } from "@fluxfloor/runtime";
import { Client, credentials } from "@grpc/grpc-js";
import { service as healthService } from "grpc-health-check";
import { beforeAll, expect, test } from "vitest";
import { metric } from "../../../test/faults/scene.ts";
import { certificate } from "../../../test/support/certificate.ts";
import { wiring } from "../../../test/support/cluster.ts";
import { type Env, fluxfloor } from "../../../test/support/command.ts";
import { type TestPostgres, throwawayPostgres } from "../../../test/support/postgres.ts";
import { waitFor } from "../../../test/support/wait.ts";
import { type Store, startStore } from "./store.ts";

let postgres: TestPostgres;
let store: Store;

beforeAll(async () => {
  postgres = await throwawayPostgres();
  store = await startStore(postgres.url);
});

test("each kind of call needs the service token", async () => {
  const stranger = connectResults(loadSettings({ ...store.env, FLUXFLOOR_SERVICE_TOKEN: "other" }));
  for (const call of [
    () => stranger.listInstruments(),
    () => stranger.list("sweep"),
    () => stranger.putBlob({ kind: "artifact", label: "" }, new Uint8Array(9e6)),
  ]) {
    await expect(call()).rejects.toMatchObject({ code: "unauthorized" });
  }
  expect(await store.count("blobs")).toBe(0);
});

test("with a certificate it speaks TLS only, to clients that trust it", async () => {
  function tlsSettings() {
    const { cert, key } = certificate();
    return { FLUXFLOOR_TLS_CERT: cert, FLUXFLOOR_TLS_KEY: key };
  }
  const own = tlsSettings();
  const { env } = await startStore(postgres.url, {
    ...own,
    FLUXFLOOR_DEPENDENCY_TIMEOUT_SECONDS: "60",
  });
  const address = env.FLUXFLOOR_RESULTS_ADDRESS?.replace("127.0.0.1", "localhost");
  const ping = (FLUXFLOOR_TLS_CA?: string) =>
    connectResults(
      loadSettings({ ...env, FLUXFLOOR_RESULTS_ADDRESS: address, FLUXFLOOR_TLS_CA }),
    ).ping();
  await ping(own.FLUXFLOOR_TLS_CERT);
  await expect(ping()).rejects.toMatchObject({ code: "unavailable" });
  await expect(ping(certificate().cert)).rejects.toThrow(/certificate/);
});

test.each<[string, () => Env]>([
  ["FLUXFLOOR_SERVICE_TOKEN", () => ({ FLUXFLOOR_SERVICE_TOKEN: "" })],
  ["DATABASE_URL", () => ({ DATABASE_URL: postgres.url.replace(/:\w+@/, ":mistaken@") })],
  ["FLUXFLOOR_RESULTS_LISTEN", () => store.env],
])("it does not start with a wrong %s, and says so", async (variable, changes) => {
  const env = { ...(await wiring(postgres.url)), ...changes() };
  const { code, stderr } = await fluxfloor(["results"], env);
  expect(code).toBeGreaterThan(0);
  expect(stderr).toContain(variable);
});

test("gRPC health and /readyz follow Postgres", async () => {
  const client = new Client(
    store.env.FLUXFLOOR_RESULTS_ADDRESS as string,
    credentials.createInsecure(),
  );
  const { path, requestSerialize, responseDeserialize } = healthService.Check;
  const health = () =>
    new Promise((resolve) =>
      client.makeUnaryRequest(path, requestSerialize, responseDeserialize, {}, (_, answer) =>
        resolve((answer as { status?: string })?.status),
      ),
    );
  expect(await health()).toBe("SERVING");
  await postgres.stop();
  await waitFor("NOT_SERVING", async () => (await health()) === "NOT_SERVING");
  const response = await fetch(`${store.service.url}/readyz`);
  expect(await response.json()).toMatchObject({ status: 503, errors: [{ path: "postgres" }] });
  await expect(store.client.list("sweep")).rejects.toMatchObject({ code: "unavailable" });

  await postgres.start();
  await waitFor("SERVING", async () => (await health()) === "SERVING");
  expect((await fetch(`${store.service.url}/readyz`)).status).toBe(200);
  client.close();
});

test("calls are shared among replicas, and none is lost when a connection has aged", async () => {
  const ageing = await startStore(postgres.url, {
    FLUXFLOOR_SERVICE_TOKEN: store.env.FLUXFLOOR_SERVICE_TOKEN,
    FLUXFLOOR_CONNECTION_AGE_SECONDS: "0.1",
    GRPC_VERBOSITY: "DEBUG",
    GRPC_TRACE: "server",
  });
  const replicas = [store, ageing];
  const addresses = replicas.map(({ env }) => env.FLUXFLOOR_RESULTS_ADDRESS);
  const env = { ...store.env, FLUXFLOOR_RESULTS_ADDRESS: `ipv4:${addresses}` };
  const client = connectResults(loadSettings(env));
  const aged = () => ageing.service.logs().split("dropped by max connection age").length - 1;
  let calls = 0;
  async function keepCalling() {
    for (; aged() < 10 || calls < 300; calls++) await client.findSeries("none");
  }
  await Promise.all([1, 2, 3, 4].map(keepCalling));
  const series = 'fluxfloor_results_call_seconds_count{method="findVersion"}';
  const served = await Promise.all(replicas.map(({ service }) => metric(service, series)));
  expect(served[0] + served[1]).toBe(calls);
  // The one that ages misses its turns while it is connected again.
  expect(Math.min(...served)).toBeGreaterThan(10);
  client.close();
});
