// The ways in which a submission ends. The first ending stays.
import { FluxfloorError, type Problem } from "@fluxfloor/contracts";
import type { Database, Queries } from "../../database/connect.ts";
import type { StoredKind } from "./kind.ts";
import { requireRow, tableOf, UNFINISHED } from "./rows.ts";

/** Runs in the caller's transaction. False where the submission has ended already, or is gone. */
export async function finishSubmission(
  tx: Queries,
  kind: StoredKind,
  id: string,
  columns: { status: "completed" | "failed" | "cancelled"; [column: string]: unknown },
): Promise<boolean> {
  const [row] = await tableOf(tx, kind.name).updateManyAndReturn({
    where: { id, status: { in: UNFINISHED } },
    data: { ...columns, finishedAt: new Date() },
  });
  if (row) await kind.ended?.(tx, row);
  return row !== undefined;
}

export function failSubmission(
  db: Database,
  kind: StoredKind,
  id: string,
  { code, detail }: Pick<Problem, "code" | "detail">,
): Promise<boolean> {
  const message = detail.replaceAll("\0", "");
  const why = kind.failureColumns?.({ code, message }) ?? {
    errorCode: code,
    errorMessage: message,
  };
  return db.$transaction((tx) => finishSubmission(tx, kind, id, { ...why, status: "failed" }));
}

function stop(db: Database, kind: StoredKind, id: string): Promise<boolean> {
  return db.$transaction((tx) => finishSubmission(tx, kind, id, { status: "cancelled" }));
}

/** Its results so far stay. Gives its document. */
export async function cancelSubmission(
  db: Database,
  kind: StoredKind,
  id: string,
): Promise<object> {
  await requireRow(db, kind.name, id);
  await stop(db, kind, id);
  const row = await requireRow(db, kind.name, id);
  if (row.status === "cancelled") return kind.describe(db, row);
  const cause = `The ${kind.name} ${id} has already ${row.status}: nothing is left to cancel.`;
  throw new FluxfloorError("conflict", cause);
}

export async function deleteSubmission(db: Database, kind: StoredKind, id: string): Promise<void> {
  const row = await requireRow(db, kind.name, id);
  kind.checkDelete?.(row);
  // Cancelling first gives a pending run its verdict, and makes an aggregation let go of its rows.
  await stop(db, kind, id);
  await kind.remove(db, row);
}
