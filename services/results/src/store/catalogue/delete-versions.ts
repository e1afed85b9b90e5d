import { type Blocker, FluxfloorError, parseReference } from "@fluxfloor/contracts";
import type { VersionKind, Wire } from "@fluxfloor/contracts/rpc";
import type { Database } from "../../database/connect.ts";
import { findUsers } from "./find-users.ts";
import { findVersion } from "./find-version.ts";

const USERS_NAMED = 3;

function describeUser({ kind, id, name }: Blocker): string {
  return name === null || name === id ? `${kind} ${id}` : `${kind} "${name}" (${id})`;
}

function inUse({ kind, reference }: Wire.VersionQuery, users: Blocker[]): FluxfloorError {
  const more = users.length > USERS_NAMED ? ` and ${users.length - USERS_NAMED} more` : "";
  const first = users.slice(0, USERS_NAMED);
  const named = first.map(describeUser).join(", ") + more;
  const advice = `Delete ${users.length > 1 ? "those" : "that"} first.`;
  return new FluxfloorError(
    "conflict",
    `The ${kind} "${reference}" is used by ${named}. ${advice}`,
    [],
    first,
  );
}

/** A name takes all its versions with it, and name@digest one. Bytes that another name has stay. */
export function deleteVersions(db: Database, query: Wire.VersionQuery): Promise<void> {
  const kind = query.kind as VersionKind;
  const { name, digest = null } = parseReference(query.reference);
  return db.$transaction(async (tx) => {
    const newest = await findVersion(tx, { kind, reference: name });
    // Deleting comes before looking for users, since it waits for those that are being stored.
    const deleted = await tx.$queryRaw<{ digest: string }[]>`
      DELETE FROM versions
      WHERE kind = ${kind} AND name = ${name} AND digest = coalesce(${digest}, digest)
      RETURNING digest`;
    if (deleted.length === 0) {
      throw new FluxfloorError("not-found", `There is no ${kind} "${query.reference}".`);
    }
    const digests = deleted.map((version) => version.digest);
    const hasNewest = digests.includes(newest?.digest ?? "");
    const users = await findUsers(tx, { kind, name, digests, hasNewest });
    if (users.length > 0) throw inUse(query, users);
    await tx.blob.deleteMany({ where: { key: { in: digests }, versions: { none: {} } } });
  });
}
