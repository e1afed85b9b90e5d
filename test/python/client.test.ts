import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { startCluster } from "../support/cluster.ts";
import { CLI, type Env, launch, ROOT } from "../support/command.ts";
import { scratchFolder } from "../support/scratch.ts";
import { toyFile, uploadToy } from "../support/toy.ts";

const PACKAGE = join(ROOT, "packages/python");
const [DEBIAN, CONDA] = ["/usr/bin/python3", join(ROOT, ".tools/conda/bin/python")];
const hasConda = existsSync(CONDA);
if (!hasConda) process.stderr.write("Skipping the tests on HCIPy: `npm test` gets it by conda.\n");

let env: Env;

async function python(program: string, ...args: string[]): Promise<void> {
  const { code, stdout, stderr } = await launch(program, args, { env }).outcome;
  expect(code, stdout + stderr).toBe(0);
}

function pytest(program: string, file: string): Promise<void> {
  return python(program, "-m", "pytest", "-q", "-p", "no:cacheprovider", join(PACKAGE, file));
}

beforeAll(async () => {
  const { url } = await startCluster({ env: { FLUXFLOOR_MAX_UPLOAD_BYTES: "5000000" } });
  await uploadToy(url);
  const [source, installed] = [scratchFolder(), scratchFolder()];
  env = {
    FLUXFLOOR_SERVER: url,
    FLUXFLOOR_COMMAND: `"${process.execPath}" "${CLI}"`,
    FLUXFLOOR_DATA_DIR: scratchFolder(),
    TOY_FILE: toyFile(),
    PYTHONPATH: installed,
    PYTEST_DISABLE_PLUGIN_AUTOLOAD: "1",
    MPLBACKEND: "agg",
  };
  // A build leaves files beside its source.
  cpSync(PACKAGE, source, { recursive: true });
  const offline = ["--no-index", "--no-build-isolation", "--no-deps"];
  await python(DEBIAN, "-m", "pip", "install", ...offline, "--target", installed, source);
});

test("the Python client, installed with no index, works on Debian's packages", () =>
  pytest(DEBIAN, "tests/test_client.py"));

test.skipIf(!hasConda)("an HCIPy coronagraph becomes an instrument", () =>
  pytest(CONDA, "tests/test_hcipy.py"),
);
