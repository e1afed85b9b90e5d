import { messageOf } from "@fluxfloor/contracts";
import { loadSettings } from "@fluxfloor/runtime/settings";
import { checkPostgres, checkQueue, checkServer } from "../doctor/dependencies.ts";
import { type Finding, ok, type Verdict } from "../doctor/finding.ts";
import { checkBlas, checkDashboard, checkDataFolder, checkMachine } from "../doctor/machine.ts";
import type { ServerFlags } from "../session.ts";
import { EXIT_FINDING } from "../terminal/failure.ts";
import { print } from "../terminal/table.ts";

async function examine(what: string, check: () => Verdict | Promise<Verdict>): Promise<Finding> {
  try {
    return { what, ...(await check()) };
  } catch (error) {
    return { what, level: "problem", text: messageOf(error) };
  }
}

async function examineAll(server: string | undefined): Promise<Finding[]> {
  const basics = await Promise.all([
    examine("settings", () => loadSettings(process.env) && ok("valid")),
    examine("BLAS", checkBlas),
    examine("dashboard", checkDashboard),
  ]);
  if (basics[0].level === "problem") return basics;
  const settings = loadSettings(process.env);
  const rest = await Promise.all([
    examine("machine", () => checkMachine(settings)),
    examine("data folder", () => checkDataFolder(settings)),
    examine("database", () => checkPostgres(settings)),
    examine("queue", () => checkQueue(settings)),
    examine("server", () => checkServer(settings, server)),
  ]);
  return [...basics, ...rest];
}

function findingText({ what, level, text }: Finding): string {
  const margin = `${level.padEnd(9)}${what.padEnd(13)}`;
  return margin + text.replaceAll("\n", `\n${" ".repeat(margin.length)}`);
}

export async function doctor(flags: ServerFlags): Promise<void> {
  const items = await examineAll(flags.server);
  print({ items }, flags, () => items.map(findingText).join("\n"));
  if (items.some(({ level }) => level === "problem")) process.exitCode = EXIT_FINDING;
}
