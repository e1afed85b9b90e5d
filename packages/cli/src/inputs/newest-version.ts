import type { Client } from "@fluxfloor/client";
import { hasCode, type Pins, referencesOf } from "@fluxfloor/contracts";

type Kind = keyof Pins;

/** Undefined where the name is new. */
export async function newestDigest(
  client: Client,
  kind: Kind,
  name: string,
): Promise<string | undefined> {
  try {
    return (await (kind === "series" ? client.getSeries(name) : client.getInstrument(name))).digest;
  } catch (error) {
    if (hasCode(error, "not-found")) return undefined;
    throw error;
  }
}

/** A file that was given for one run outlasts it, and other sweeps of that name then get it. */
export async function describeNewVersion(
  client: Client,
  { kind, name, path }: { kind: Kind; name: string; path: string },
  replaced: string | undefined,
): Promise<string> {
  const what = `the ${kind === "series" ? "series" : "instrument"} ${name}`;
  if (replaced === undefined) return `${path} is stored as ${what}.`;
  const followers = (await client.listSchedules())
    .filter(({ sweep }) => referencesOf(sweep)[kind].includes(name))
    .map((schedule) => schedule.name);
  const these = followers.length > 0 ? `, and the schedules ${followers.join(", ")},` : "";
  return (
    `${path} is now the newest version of ${what}. Later sweeps of that name${these} will use ` +
    `it. The one before is ${name}@${replaced}`
  );
}
