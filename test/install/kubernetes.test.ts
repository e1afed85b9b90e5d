import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { loadSettings, SETTINGS } from "@fluxfloor/runtime/settings";
import { expect, test } from "vitest";
import { parseAllDocuments } from "yaml";
import { ROOT } from "../support/command.ts";

const FOLDER = join(ROOT, "deploy", "kubernetes");
const read = (file: string) =>
  parseAllDocuments(readFileSync(join(FOLDER, file), "utf8")).map((document) => document.toJS());
const [{ resources }] = read("kustomization.yaml");
const objects = (resources as string[]).flatMap(read);
const find = (kind: string, name: string) =>
  objects.find((object) => object.kind === kind && object.metadata.name === name);

/** As the kubelet makes it: secrets get a value, and $(NAME) is that of an earlier variable. */
function environmentOf(entries: { name: string; value?: string }[]) {
  const env: Record<string, string> = {};
  for (const { name, value } of entries) {
    env[name] =
      value?.replace(/\$\((\w+)\)/g, (_, earlier) => {
        expect(env).toHaveProperty(earlier);
        return env[earlier];
      }) ?? (name === "FLUXFLOOR_THREADS" ? "4" : "0123456789abcdef".repeat(3));
  }
  return env;
}

test("the kustomization lists every manifest", () => {
  expect([...resources, "kustomization.yaml"].sort()).toEqual(readdirSync(FOLDER).sort());
});

test("the API stays ready without the queue, and answers before a proxy gives up", () => {
  const [{ readinessProbe, env }] = find("Deployment", "api").spec.template.spec.containers;
  expect(readinessProbe.httpGet.path).toBe("/readyz/store");
  const { analysisWaitSeconds, privateMetrics } = loadSettings(environmentOf(env));
  expect(analysisWaitSeconds).toBeLessThan(30);
  expect(privateMetrics).toBe(true);
});

test("the results service has the memory for the largest sweep that the API admits", () => {
  const containerOf = (name) => find("Deployment", name).spec.template.spec.containers[0];
  const { maxTerms } = loadSettings(environmentOf(containerOf("api").env));
  const gibibytes = Number(/^(\d+)Gi$/.exec(containerOf("results").resources.limits.memory)?.[1]);
  expect(gibibytes * 2 ** 30).toBeGreaterThan(1e9 + 64 * maxTerms);
});

test("the store stops taking data while Postgres's volume has room for the log", () => {
  const [{ env }] = find("Deployment", "results").spec.template.spec.containers;
  const { storage } = find("StatefulSet", "postgres").spec.volumeClaimTemplates[0].spec.resources
    .requests;
  const spare =
    Number.parseInt(storage, 10) * 2 ** 30 - loadSettings(environmentOf(env)).maxStoreBytes;
  expect(spare).toBeGreaterThan(2 * 2 ** 30);
});

test.each(["api", "worker", "results"])("%s has valid settings that its probes fit", (name) => {
  const pod = find("Deployment", name).spec.template.spec;
  const [container] = pod.containers;
  const env = environmentOf(container.env);
  const known = Object.values(SETTINGS)
    .flatMap((section) => Object.values(section))
    .map(({ variable }) => variable);
  expect(Object.keys(env).filter((key) => !known.includes(key) && !/PASSWORD$/.test(key))).toEqual(
    [],
  );

  const settings = loadSettings(env);
  expect(container.command).toEqual(["fluxfloor", name]);
  expect(container.ports[0].containerPort).toBe(settings.metricsPort ?? settings.port);
  expect(container.readinessProbe.timeoutSeconds).toBeGreaterThan(
    settings.dependencyTimeoutSeconds,
  );
  expect(pod.terminationGracePeriodSeconds).toBeGreaterThan(settings.drainSeconds);

  const addresses =
    name === "results"
      ? [settings.databaseUrl]
      : [settings.redisUrl, `x://${settings.resultsAddress}`];
  for (const { hostname, port } of addresses.map((address) => new URL(String(address)))) {
    const { spec } = find("Service", hostname);
    const target = find("Deployment", hostname) ?? find("StatefulSet", hostname);
    expect(spec.ports).toEqual([{ port: Number(port) }]);
    expect(spec.selector).toEqual(target.spec.template.metadata.labels);
  }
});
