import { existsSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { startCluster } from "../support/cluster.ts";
import { CLI, type Env, launch, ROOT } from "../support/command.ts";
import { installClient, SYSTEM_PYTHON } from "../support/python.ts";
import { scratchFolder } from "../support/scratch.ts";
import { toyFile, uploadToy } from "../support/toy.ts";

const PACKAGE = join(ROOT, "packages/python");
const CONDA = join(ROOT, ".tools/conda/bin/python");
const hasConda = existsSync(CONDA);
if (!hasConda) process.stderr.write("Skipping the tests on HCIPy: `npm test` gets it by conda.\n");

let env: Env;

async function pytest(python: string, ...files: string[]): Promise<void> {
  const args = [
    "-m",
    "pytest",
    "-q",
    "-p",
    "no:cacheprovider",
    ...files.map((file) => join(PACKAGE, file)),
  ];
  const { code, stdout, stderr } = await launch(python, args, { env }).outcome;
  expect(code, stdout + stderr).toBe(0);
}

beforeAll(async () => {
  const { url } = await startCluster({ env: { FLUXFLOOR_MAX_UPLOAD_BYTES: "5000000" } });
  await uploadToy(url);
  env = {
    FLUXFLOOR_SERVER: url,
    FLUXFLOOR_COMMAND: `"${process.execPath}" "${CLI}"`,
    FLUXFLOOR_DATA_DIR: scratchFolder(),
    TOY_FILE: toyFile(),
    PYTHONPATH: await installClient(PACKAGE),
    PYTEST_DISABLE_PLUGIN_AUTOLOAD: "1",
    MPLBACKEND: "agg",
  };
});

test("the Python client, installed with no index, works on Debian's packages", () =>
  pytest(SYSTEM_PYTHON, "tests/test_client.py", "tests/test_frames.py"));

test.skipIf(!hasConda)("an HCIPy coronagraph becomes an instrument", () =>
  pytest(CONDA, "tests/test_hcipy.py"),
);
