import { type Blocker, type Pins, parseReference } from "@fluxfloor/contracts";
import type { VersionKind } from "@fluxfloor/contracts/rpc";
import { referencesOf } from "@fluxfloor/detection";
import type { Queries } from "../../database/connect.ts";
import { planOf } from "../studies/kind.ts";

/** Versions of one name that are about to be deleted. */
export interface Versions {
  kind: VersionKind;
  name: string;
  digests: string[];
  /** The newest is among them, which is what the bare name means. */
  hasNewest: boolean;
}

/** Where a plan's pins, and a sweep's references, have each kind. */
const GROUPS = { instrument: "instruments", series: "series" } as const;

async function sweeps(tx: Queries, { kind, name, digests }: Versions): Promise<Blocker[]> {
  // Two names can share a digest, so the digest only narrows the search.
  return tx.$queryRaw<Blocker[]>`
    SELECT 'sweep' AS kind, id, name FROM sweeps WHERE study_id IS NULL AND blob_keys && ${digests}::text[] AND EXISTS (
      SELECT FROM json_each_text(plan::json -> 'pins' -> ${GROUPS[kind]}::text)
      WHERE value = ANY(${digests}) AND key IN (${name}, ${name} || '@' || value))
    ORDER BY serial DESC`;
}

async function schedules(tx: Queries, versions: Versions): Promise<Blocker[]> {
  const isMeant = (reference: string): boolean => {
    const { name, digest } = parseReference(reference);
    if (name !== versions.name) return false;
    return digest ? versions.digests.includes(digest) : versions.hasNewest;
  };
  return (await tx.schedule.findMany({ orderBy: { name: "asc" } }))
    .filter(({ definition }) =>
      referencesOf(JSON.parse(definition).sweep)[GROUPS[versions.kind]].some(isMeant),
    )
    .map(({ name }) => ({ kind: "schedule", id: name, name }));
}

function pinsAny(pins: Pins, { kind, name, digests }: Versions): boolean {
  return Object.entries(pins[GROUPS[kind]]).some(
    ([reference, digest]) => parseReference(reference).name === name && digests.includes(digest),
  );
}

async function studies(tx: Queries, versions: Versions): Promise<Blocker[]> {
  const mentioning = await tx.study.findMany({
    where: { OR: versions.digests.map((digest) => ({ plan: { contains: digest } })) },
    orderBy: { serial: "desc" },
  });
  return mentioning
    .filter((study) => pinsAny(planOf(study).pins, versions))
    .map(({ id, name }) => ({ kind: "study", id, name }));
}

async function observations(tx: Queries, versions: Versions): Promise<Blocker[]> {
  const where = { blobKeys: { hasSome: versions.digests } };
  return (await tx.observation.findMany({ where, select: { id: true, name: true, plan: true } }))
    .filter(({ plan }) => pinsAny(JSON.parse(plan).pins, versions))
    .map(({ id, name }) => ({ kind: "observation", id, name }));
}

/** All that can name an instrument or a series. */
const USERS = [schedules, studies, sweeps, observations];

export async function findUsers(tx: Queries, versions: Versions): Promise<Blocker[]> {
  const users: Blocker[][] = [];
  for (const find of USERS) users.push(await find(tx, versions));
  return users.flat();
}
