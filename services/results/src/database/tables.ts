import type pg from "pg";
import type { Migration } from "./migrate.ts";

/** These speak of processes that are running now, and mean nothing after a restore. */
export const PASSING_TABLES = ["job_starts", "blob_claims"];

export interface Table {
  name: string;
  /** The types of its columns, in Postgres's words. */
  types: string[];
  /** The other tables that its foreign keys refer to. */
  parents: string[];
}

const DESCRIBE = `
  SELECT relname AS name,
    ARRAY(SELECT atttypid::regtype::text FROM pg_attribute WHERE attrelid = t.oid) AS types,
    ARRAY(SELECT confrelid::regclass::text FROM pg_constraint
      WHERE conrelid = t.oid AND contype = 'f' AND confrelid <> t.oid) AS parents
  FROM pg_class t
  WHERE relnamespace = 'public'::regnamespace AND relkind = 'r' AND relname = ANY($1)
  ORDER BY relname`;

/**
 * The store's tables, each after those that it refers to. They are the tables that a migration
 * names and that the database has, so a table of the user's own is not among them.
 */
export async function storeTables(client: pg.ClientBase, known: Migration[]): Promise<Table[]> {
  const named = known.flatMap(({ sql }) =>
    [...sql.matchAll(/(?:CREATE TABLE|RENAME TO)\s+"?(\w+)/gi)].map(([, name]) => name),
  );
  const { rows } = await client.query<Table>(DESCRIBE, [named]);
  const ordered = new Set<Table>();
  const add = (table: Table): void => {
    rows.filter(({ name }) => table.parents.includes(name)).forEach(add);
    ordered.add(table);
  };
  rows.forEach(add);
  return [...ordered];
}
