import { cpSync, existsSync, readdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { build, type Metafile, type Plugin } from "esbuild";

const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** Folders that the programs read at run time, by their name beside the bundle. */
const ASSETS = {
  migrations: "services/results/prisma/migrations",
  dashboard: "services/dashboard/dist",
};

/** Each file in a workspace's src/entries is a program, a thread or a child process. */
function entryPoints(): Record<string, string> {
  const files = ["packages", "services"]
    .flatMap((group) =>
      readdirSync(join(ROOT, group)).map((name) => join(ROOT, group, name, "src", "entries")),
    )
    .filter(existsSync)
    .flatMap((folder) => readdirSync(folder).map((file) => join(folder, file)));
  const entries: Record<string, string> = {};
  for (const file of files) {
    const name = basename(file, ".ts");
    if (name in entries) throw new Error(`${file} and ${entries[name]} both make ${name}.js.`);
    entries[name] = file;
  }
  return entries;
}

/** Others' packages stay outside the bundle, where npm installs each with its own notice. */
function refuseBundledPackages({ inputs }: Metafile): void {
  const foreign = Object.keys(inputs).find((path) => path.includes("node_modules/"));
  if (foreign)
    throw new Error(`${foreign} is bundled. Add its package to the root's dependencies.`);
}

/**
 * Bundles the workspaces into one flat folder, so that `new URL("./name.js", import.meta.url)`
 * finds an entry from any chunk. The folder is replaced only once the new one is whole.
 */
export async function bundle(folder: string, plugins: Plugin[] = []): Promise<void> {
  const staging = join(ROOT, `dist-staging-${process.pid}`);
  const { dependencies } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
  try {
    const { metafile } = await build({
      absWorkingDir: ROOT,
      entryPoints: entryPoints(),
      outdir: staging,
      bundle: true,
      splitting: true,
      format: "esm",
      platform: "node",
      target: "node20.19",
      external: Object.keys(dependencies),
      metafile: true,
      logLevel: "silent",
      plugins,
    });
    refuseBundledPackages(metafile);
    for (const [name, source] of Object.entries(ASSETS)) {
      if (existsSync(join(ROOT, source))) {
        cpSync(join(ROOT, source), join(staging, name), { recursive: true });
      }
    }
    rmSync(join(ROOT, folder), { recursive: true, force: true });
    renameSync(staging, join(ROOT, folder));
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}
