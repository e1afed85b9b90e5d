import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const TOOLS = fileURLToPath(new URL("../../.tools", import.meta.url));

/** A file of a Debian package that set-up has unpacked. Without it, this prints a notice. */
export function unpackedFile(debianPackage: string, name: string): string | undefined {
  const folder = join(TOOLS, debianPackage, "usr");
  if (!existsSync(folder)) {
    process.stderr.write(`Skipping the tests on ${debianPackage}: \`npm test\` gets it by apt.\n`);
    return undefined;
  }
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" });
  const found = paths.find((path) => /^(s?bin|lib)\//.test(path) && path.endsWith(`/${name}`));
  if (!found) throw new Error(`${folder} holds no ${name}.`);
  return join(folder, found);
}
