import { readFileSync } from "node:fs";
import type { Command } from "commander";
import { expect, test } from "vitest";
import { createProgram } from "../src/program.ts";

const read = (path: string) => readFileSync(new URL(path, import.meta.url), "utf8");

/** A line for each command with its required arguments and with all, and one for each of its flags. */
function usagesOf(command: Command, parents: string[] = []): string[] {
  const path = [...parents, command.name()];
  const required = command.registeredArguments.filter((argument) => argument.required);
  return [
    ...[required, command.registeredArguments].map((given) =>
      [...path, ...given.map(() => "ARGUMENT")].join(" "),
    ),
    ...command.options.map(
      ({ long, required }) => `${path.join(" ")} ${long}${required ? " VALUE" : ""}`,
    ),
    ...command.commands.flatMap((child) => usagesOf(child, path)),
  ];
}

const usages = usagesOf(createProgram());

// Scripts depend on these. Add new ones to the file, and never take one out.
test("every command and flag that was ever released is still there", () => {
  const released = read("./released-commands.txt").trim().split("\n");
  expect(released.filter((usage) => !usages.includes(usage))).toEqual([]);
  expect(usages.filter((usage) => !released.includes(usage))).toEqual([]);
});

test("the manual names every command and flag", () => {
  const manual = read("../../../docs/cli.md");
  const names = usages.map(
    (usage) => /--[\w-]+/.exec(usage)?.[0] ?? usage.replace(/^fluxfloor ?| ARGUMENT/g, ""),
  );
  expect(names.filter((name) => !manual.includes(name))).toEqual([]);
});
