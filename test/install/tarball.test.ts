import type { SpawnOptions } from "node:child_process";
import { chmodSync, chownSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { freePort } from "@fluxfloor/cli";
import { beforeAll, expect, test } from "vitest";
import { launch, ROOT } from "../support/command.ts";
import { installClient, SYSTEM_PYTHON } from "../support/python.ts";
import { scratchFolder } from "../support/scratch.ts";
import { toyBytes, toySweep } from "../support/toy.ts";
import { waitFor } from "../support/wait.ts";
import { codeBlocks, linesNotIn } from "./tutorial.ts";

const IS_ROOT = process.getuid?.() === 0;
const NOBODY = { uid: 65_534, gid: 65_534 };

// A scratch folder has mode 0700, as root's home does.
const home = scratchFolder();
const project = join(home, "project");
const command = join(project, "node_modules", ".bin", "fluxfloor");
// As on a machine with no Postgres of its own. The other tests run on the system's.
const BARE = { XDG_DATA_HOME: undefined, FLUXFLOOR_POSTGRES: "packaged" };
const RUN = ["run", "sweep.json", "--instrument", "toy.npz", "--json"];

const STEP_TIMEOUT_MS = 150_000;

async function succeed(program: string, args: string[], options: SpawnOptions) {
  // `npm test` passes on settings of its own, among them the checkout as the place to install in.
  const env = { ...options.env, npm_config_local_prefix: undefined };
  const { code, stdout, stderr } = await launch(program, args, { ...options, env }).outcome;
  expect(code, stderr).toBe(0);
  return stdout;
}

const npm = (args: string[], cwd: string) => succeed("npm", args, { cwd });

function asNewcomer(program: string, args: string[], env = {}) {
  const options = { cwd: project, env: { ...BARE, HOME: home, ...env }, timeout: STEP_TIMEOUT_MS };
  return succeed(program, args, options);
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

const [ON_THE_COMMAND_LINE, IN_PYTHON] = readFileSync(join(ROOT, "docs/tutorial.md"), "utf8").split(
  "## The same in Python",
);

test("the tutorial's commands print what it and the README show", async () => {
  let printed = "";
  for (const { language, code } of codeBlocks(ON_THE_COMMAND_LINE)) {
    // A file's first line is a comment that names it.
    if (language === "yaml") writeFileSync(join(project, code.split(/\s/)[1]), code);
    if (language === "sh") printed += await asNewcomer("sh", ["-c", `exec ${code}`]);
  }
  const readme = readFileSync(join(ROOT, "README.md"), "utf8");
  expect(ON_THE_COMMAND_LINE).toContain(codeBlocks(readme, "yaml")[0].code);
  for (const page of [ON_THE_COMMAND_LINE, readme])
    expect(linesNotIn(printed, page), printed).toEqual([]);
  const named = [
    ...["report.html", "contrast-curve.svg", "contrast-curve.csv", "manifest.json"].map(
      (name) => `curve/${name}`,
    ),
    "planets/report.html",
  ];
  expect(named.filter((file) => !existsSync(join(project, file)))).toEqual([]);
}, 300_000);

test("the tutorial's Python prints what it shows, with the client that the package holds", async () => {
  const PYTHONPATH = await installClient(join(project, "node_modules/fluxfloor/packages/python"));
  const script = codeBlocks(IN_PYTHON, "python").map(({ code }) => code);
  writeFileSync(join(project, "tutorial.py"), script.join("\n"));
  const printed = await asNewcomer(SYSTEM_PYTHON, ["tutorial.py"], {
    PYTHONPATH,
    MPLBACKEND: "agg",
  });
  expect(linesNotIn(printed, IN_PYTHON), printed).toEqual([]);
  expect(readFileSync(join(project, "curve.pdf"), "latin1")).toMatch(/^%PDF/);
});

test("installed in a private home, it serves the dashboard", async () => {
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
