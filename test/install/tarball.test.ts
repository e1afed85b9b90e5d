import { chmodSync, chownSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { freePort } from "@fluxfloor/cli";
import { beforeAll, expect, test } from "vitest";
import { launch, ROOT } from "../support/command.ts";
import { scratchFolder } from "../support/scratch.ts";
import { toyBytes, toySweep } from "../support/toy.ts";
import { waitFor } from "../support/wait.ts";

const IS_ROOT = process.getuid?.() === 0;
const NOBODY = { uid: 65_534, gid: 65_534 };

// A scratch folder has mode 0700, as root's home does.
const home = scratchFolder();
const project = join(home, "project");
const command = join(project, "node_modules", ".bin", "fluxfloor");
// As on a machine with no Postgres of its own. The other tests run on the system's.
const BARE = { XDG_DATA_HOME: undefined, FLUXFLOOR_POSTGRES: "packaged" };
const RUN = ["run", "sweep.json", "--instrument", "toy.npz", "--json"];

async function npm(args: string[], cwd: string) {
  // `npm test` passes on settings of its own, among them the checkout as the place to install in.
  const env = { npm_config_local_prefix: undefined };
  const { code, stdout, stderr } = await launch("npm", args, { cwd, env }).outcome;
  expect(code, stderr).toBe(0);
  return stdout;
}

beforeAll(async () => {
  const [{ filename }] = JSON.parse(
    await npm(["pack", "--json", "--ignore-scripts", "--pack-destination", home], ROOT),
  );
  mkdirSync(project);
  writeFileSync(join(project, "package.json"), "{}");
  await npm(
    ["install", "--prefer-offline", "--no-audit", "--no-fund", join(home, filename)],
    project,
  );
  writeFileSync(join(project, "sweep.json"), JSON.stringify(toySweep()));
  writeFileSync(join(project, "toy.npz"), toyBytes());
}, 600_000);

test("the lockfile names no registry", () => {
  const { packages } = JSON.parse(readFileSync(join(ROOT, "package-lock.json"), "utf8"));
  const resolved = Object.values<{ resolved?: string }>(packages).map((entry) => entry.resolved);
  expect(resolved.filter((place) => place?.includes("://"))).toEqual([]);
});

test("installed in a private home, it serves the dashboard and runs a sweep", async () => {
  const url = `http://127.0.0.1:${await freePort()}`;
  const options = {
    cwd: project,
    env: { ...BARE, HOME: home, PORT: new URL(url).port },
  };
  const serve = launch(command, ["serve"], options);
  await waitFor("the server", () => serve.output.stdout.includes(`fluxfloor is at ${url}`));

  const script = /<script[^>]* src="([^"]+)"/.exec(await (await fetch(url)).text())?.[1];
  expect((await fetch(new URL(String(script), url))).headers.get("content-type")).toMatch(/script/);
  expect((await fetch(`${url}/docs`)).status).toBe(200);
  const notices = await (await fetch(`${url}/third-party-notices.txt`)).text();
  expect(notices).toMatch(/## react-dom .*Permission is hereby granted/s);
  expect(readFileSync(join(project, "node_modules/fluxfloor/LICENSE"), "utf8")).toMatch(/^BSD/);
  const builtin = await (await fetch(`${url}/v1/instruments/roman-like`)).json();
  expect(builtin).toMatchObject({ modes: 528, darkHolePixels: 2608 });

  const run = await launch(command, [...RUN, "--out", "report"], options).outcome;
  expect(run.code, run.stderr).toBe(0);
  expect(JSON.parse(run.stdout).final).toBe(true);
  serve.child.kill("SIGTERM");
  expect((await serve.outcome).code).toBe(0);
});

test.runIf(IS_ROOT)("an ordinary user runs what root installed", async (context) => {
  const node = await launch("sh", ["-c", "node --version"], NOBODY).outcome;
  context.skip(node.code !== 0, "other users cannot run this Node.js");
  chmodSync(home, 0o755);
  const own = scratchFolder();
  chownSync(own, NOBODY.uid, NOBODY.gid);
  const options = { ...NOBODY, cwd: project, env: { ...BARE, HOME: own } };
  const { code, stdout, stderr } = await launch(command, RUN, options).outcome;
  expect(code, stderr).toBe(0);
  expect(JSON.parse(stdout).final).toBe(true);
});
