import type { SubmissionKind, Submissions } from "@fluxfloor/contracts";
import type { SubmissionJob } from "@fluxfloor/contracts/jobs";
import type { Wire } from "@fluxfloor/contracts/rpc";
import type { Database, Queries } from "../../database/connect.ts";
import type { Row, Rows } from "./rows.ts";

export interface Failure {
  code: string;
  message: string;
}

/** The columns that a new submission of any kind has. */
export type NewRow = Pick<Row, "id" | "status" | "plan"> &
  Partial<Pick<Row, "request" | "idempotencyKey" | "fingerprint">>;

/** A search as conditions: on part of a text in any case, and on the start of an id. */
export interface SearchTerms {
  text?: { contains: string; mode: "insensitive" };
  id?: { gte: string; lte: string };
  /** Those without a name whose title on the page, such as "Sweep 1a2b3c4d", starts so. */
  untitled?: { name: null; id: SearchTerms["id"] };
}

/** What the store must know of a kind of submission. The rest of its life is in this folder. */
export interface StoredKind<K extends SubmissionKind = SubmissionKind> {
  name: K;
  /** Stores it, and gives its first jobs. */
  insert(tx: Queries, row: NewRow, version: string): Promise<SubmissionJob[]>;
  /** Which rows count against the limit on unfinished submissions. Default: all. */
  counted?: object;
  describe(db: Queries, row: Rows[K]): Promise<Submissions[K]["document"]>;
  item(db: Queries, row: Rows[K]): Promise<Submissions[K]["item"]>;
  results(db: Database, id: string): Promise<Submissions[K]["results"]>;
  /** A list holds the rows that meet one of these conditions. Default: by name or id. */
  matching?(terms: SearchTerms, query: Wire.SubmissionsQuery): object[];
  /** Default: errorCode and errorMessage. */
  failureColumns?(failure: Failure): object;
  /** Runs in the transaction that ends it. */
  ended?(tx: Queries, row: Rows[K]): Promise<void>;
  /** Throws where it may be neither stopped nor deleted. */
  checkDelete?(row: Rows[K]): void;
  /** Deletes it, once it has ended, with what only it needs. */
  remove(db: Database, row: Rows[K]): Promise<unknown>;
}
