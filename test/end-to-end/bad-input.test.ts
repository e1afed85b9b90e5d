import { existsSync } from "node:fs";
import { join } from "node:path";
import { freePort } from "@fluxfloor/cli";
import { expect, test } from "vitest";
import { fluxfloor } from "../support/command.ts";
import { scratchFile, scratchFolder } from "../support/scratch.ts";
import { toyFile, toySweep } from "../support/toy.ts";

const sweep = scratchFile("sweep.json", toySweep());
const run = (content: unknown) => ["run", scratchFile("wrong.yaml", content)];

test.each([
  ["a missing file", ["run", "absent.json"], "absent.json: there is no such file"],
  ["a syntax error", run("seed: 1\nnoise: [\n"), /wrong\.yaml: line \d/],
  ["an unknown field", run({ ...toySweep(), dataset: 5 }), "wrong.yaml: dataset: unknown field"],
  ["a key of escapes", run('"\\e[2J": 1\n"\\e[2J": 2'), 'the key "\\u001b[2J" is given twice'],
  ["an empty folder", ["run", sweep, "--instrument", scratchFolder()], "holds no .npy file"],
  ["a model that no detector has", ["run", sweep, "--model", `a=${toyFile()}`], "has none"],
  ["an option without its file", ["run", sweep, "--channel", "0"], "need --instrument"],
  ["a report folder that is a file", ["run", sweep, "--out", sweep], "where a folder is needed"],
  ["a series without a unit", ["series", "add", sweep], "unit"],
  ["an export of no known format", ["instrument", "export", "toy", "a.png"], ".npz or .fits"],
  ["a mistyped flag", ["run", sweep, "--jsno"], "Did you mean --json?"],
])("%s is named before anything starts", async (_, args, cause) => {
  const folder = join(scratchFolder(), "data");
  const { code, stdout, stderr } = await fluxfloor(args, { FLUXFLOOR_DATA_DIR: folder });
  expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
  expect(stderr).toMatch(cause);
  expect(stderr).not.toMatch(/\n\s+at /);
  expect(existsSync(folder)).toBe(false);
});

test("a server that is not there is named", async () => {
  const server = `http://127.0.0.1:${await freePort()}`;
  const { code, stderr } = await fluxfloor(["run", sweep, "--server", server]);
  expect(code).toBe(2);
  expect(stderr).toMatch(new RegExp(`^fluxfloor: Cannot reach ${server}`));
});

test.each([
  ["DATABASE_URL", "postgresql"],
  ["REDIS_URL", "redis"],
])("run does not wait for a %s that is not there", async (variable, scheme) => {
  const url = `${scheme}://127.0.0.1:${await freePort()}`;
  const env = { FLUXFLOOR_DATA_DIR: scratchFolder(), [variable]: url };
  const { code, stderr } = await fluxfloor(["run", sweep], env);
  expect(code).toBe(2);
  expect(stderr).toContain(`The server of ${variable} cannot be used: connect ECONNREFUSED`);
});

test.each(["serve", "worker"])("%s names a wrong setting once", async (command) => {
  const env = { FLUXFLOOR_DATA_DIR: scratchFolder(), PORT: "0", FLUXFLOOR_THREADS: "many" };
  const { code, stderr } = await fluxfloor([command], env);
  expect(code).toBe(2);
  expect(stderr).toMatch(/^fluxfloor: FLUXFLOOR_THREADS: must be a whole number.*\n$/);
});

test("doctor passes this machine, and names each thing that is broken", async () => {
  const env = { FLUXFLOOR_DATA_DIR: scratchFolder() };
  const healthy = await fluxfloor(["doctor"], env);
  expect(healthy.code, healthy.stdout).toBe(0);
  expect(healthy.stdout).toMatch(/^ok +database +embedded, PostgreSQL \d+\S* from \//m);

  const nowhere = `127.0.0.1:${await freePort()}`;
  const { code, stdout } = await fluxfloor(["doctor", "--json"], {
    FLUXFLOOR_DATA_DIR: join(sweep, "below a file"),
    FLUXFLOOR_BLAS: join(scratchFolder(), "libabsent.so"),
    DATABASE_URL: `postgresql://user:hidden-word@${nowhere}/db`,
    REDIS_URL: `redis://:hidden-word@${nowhere}`,
  });
  expect(code).toBe(1);
  const items: { what: string; level: string }[] = JSON.parse(stdout).items;
  const problems = items.filter(({ level }) => level === "problem").map(({ what }) => what);
  expect(problems).toEqual(["BLAS", "data folder", "database", "queue"]);
  expect(stdout).not.toContain("hidden-word");
});
