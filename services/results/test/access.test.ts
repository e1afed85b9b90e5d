import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { connectResults, loadSettings } from "@fluxfloor/runtime";
import { Client, credentials } from "@grpc/grpc-js";
import { service as healthService } from "grpc-health-check";
import { beforeAll, expect, test } from "vitest";
import { wiring } from "../../../test/support/cluster.ts";
import { type Env, fluxfloor } from "../../../test/support/command.ts";
import { type TestPostgres, throwawayPostgres } from "../../../test/support/postgres.ts";
import { scratchFolder } from "../../../test/support/scratch.ts";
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
    () => stranger.listSweeps(),
    () => stranger.putBlob({ kind: "artifact", label: "" }, new Uint8Array(9e6)),
  ]) {
    await expect(call()).rejects.toMatchObject({ code: "unauthorized" });
  }
  expect(await store.count("blobs")).toBe(0);
});

test("with a certificate it speaks TLS only, to clients that trust it", async () => {
  function certificate() {
    const [cert, key] = ["cert.pem", "key.pem"].map((name) => join(scratchFolder(), name));
    const options =
      "req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=localhost";
    execFileSync("openssl", [...options.split(" "), "-out", cert, "-keyout", key], {
      stdio: "pipe",
    });
    return { FLUXFLOOR_TLS_CERT: cert, FLUXFLOOR_TLS_KEY: key };
  }
  const own = certificate();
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
  await expect(ping(certificate().FLUXFLOOR_TLS_CERT)).rejects.toThrow(/certificate/);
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
  await expect(store.client.listSweeps()).rejects.toMatchObject({ code: "unavailable" });

  await postgres.start();
  await waitFor("SERVING", async () => (await health()) === "SERVING");
  expect((await fetch(`${store.service.url}/readyz`)).status).toBe(200);
  client.close();
});
