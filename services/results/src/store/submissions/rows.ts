// Each kind of submission has a table of its own, and the tables have these columns in common.
import {
  FluxfloorError,
  type SubmissionKind,
  type SweepItem,
  type SweepStatus,
} from "@fluxfloor/contracts";
import type { Queries } from "../../database/connect.ts";
import type { Observation, Study, Sweep } from "../../generated/client.ts";

export interface Rows {
  sweep: Sweep;
  study: Study;
  observation: Observation;
}
export type Row = Rows[SubmissionKind];

export const UNFINISHED: SweepStatus[] = ["queued", "preparing", "running"];

/** Prisma's methods for one table. Its own types cannot be called for several tables at once. */
interface Table<R> {
  findUnique(query: object): Promise<R | null>;
  findMany(query: object): Promise<R[]>;
  count(query: object): Promise<number>;
  updateManyAndReturn(query: object): Promise<R[]>;
}

export function tableOf<K extends SubmissionKind>(db: Queries, kind: K): Table<Rows[K]> {
  return db[kind] as unknown as Table<Rows[K]>;
}

export function isId(text: string): boolean {
  return /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i.test(text);
}

export async function findRow<K extends SubmissionKind>(
  db: Queries,
  kind: K,
  id: string,
): Promise<Rows[K] | null> {
  return isId(id) ? tableOf(db, kind).findUnique({ where: { id } }) : null;
}

export async function requireRow<K extends SubmissionKind>(
  db: Queries,
  kind: K,
  id: string,
): Promise<Rows[K]> {
  const row = await findRow(db, kind, id);
  if (!row) throw new FluxfloorError("not-found", `There is no ${kind} ${id}.`);
  return row;
}

export async function readStatus(
  db: Queries,
  kind: SubmissionKind,
  id: string,
): Promise<string | null> {
  if (!isId(id)) return null;
  const row = await tableOf(db, kind).findUnique({ where: { id }, select: { status: true } });
  return row?.status ?? null;
}

function errorOf(row: Row): SweepItem["error"] {
  if ("error" in row) return JSON.parse(row.error ?? "null");
  return row.errorCode === null ? null : { code: row.errorCode, message: row.errorMessage ?? "" };
}

/** The fields that every kind's document has. */
export function describeRow(
  row: Row,
): Pick<SweepItem, "id" | "name" | "status" | "createdAt" | "finishedAt" | "error"> {
  return {
    id: row.id,
    name: row.name,
    status: row.status as SweepStatus,
    createdAt: row.createdAt.toISOString(),
    finishedAt: row.finishedAt?.toISOString() ?? null,
    error: errorOf(row),
  };
}
