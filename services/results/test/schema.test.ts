import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { newDatabase, query } from "../../../test/support/postgres.ts";
import { inSession } from "../src/database/connect.ts";
import { migrate, readMigrations } from "../src/database/migrate.ts";
import { storeTables } from "../src/database/tables.ts";

const TYPES: Record<string, string> = {
  String: "text",
  Int: "integer",
  BigInt: "bigint",
  Float: "double precision",
  Boolean: "boolean",
  Bytes: "bytea",
  "@db.Uuid": "uuid",
  "@db.Timestamptz(3)": "timestamp(3) with time zone",
};

/** schema.prisma's models. Prisma's own comparison needs an engine that is not on npm. */
function readModels() {
  const text = readFileSync(new URL("../prisma/schema.prisma", import.meta.url), "utf8");
  return [...text.matchAll(/^model (\w+) \{(.*?)^\}/gms)].map(([, model, body]) => {
    const fields = [...body.matchAll(/^ {2}(\w+) +(\w+)(\?|\[\])?(.*)$/gm)].map(
      ([, name, type, modifier, rest]) => {
        const column = /@map\("(\w+)"\)/.exec(rest)?.[1] ?? name;
        return { name, type, modifier, rest, column };
      },
    );
    const columnsOf = (names: string) =>
      names.replace(/\w+/g, (name) => fields.find((field) => field.name === name)?.column ?? "?");
    return { model, body, fields, columnsOf, table: /@@map\("(\w+)"\)/.exec(body)?.[1] };
  });
}

/** Each column, index and foreign key that schema.prisma declares, as a line. */
function declared() {
  const models = readModels();
  const indexKinds: Record<string, string> = { id: "primary", unique: "unique", index: "plain" };
  return models.flatMap(({ table, body, fields, columnsOf }) => [
    ...[...body.matchAll(/@@(id|unique|index)\(\[(.*?)\]\)/g)].map(
      ([, kind, names]) => `${table} ${indexKinds[kind]} (${columnsOf(names)})`,
    ),
    ...fields.flatMap(({ type, modifier, rest, column }) => {
      const target = models.find(({ model }) => model === type);
      if (target) {
        const [, own, theirs, onDelete] = /\[(.*?)\].*\[(.*?)\], onDelete: (\w+)/.exec(rest) ?? [];
        if (!own) return [];
        const reference = `${target.table}(${target.columnsOf(theirs)})`;
        const actions = `ON UPDATE CASCADE ON DELETE ${onDelete.toUpperCase()}`;
        return `${table} FOREIGN KEY (${columnsOf(own)}) REFERENCES ${reference} ${actions}`;
      }
      const sqlType = TYPES[/@db\.\S+/.exec(rest)?.[0] ?? type] + (modifier === "[]" ? "[]" : "");
      const flags = `${modifier ? "" : " required"}${rest.includes("@default") ? " default" : ""}`;
      const index = /@(id|unique)\b/.exec(rest)?.[1];
      const indexes = index ? [`${table} ${indexKinds[index]} (${column})`] : [];
      return [`${table}.${column} ${sqlType}${flags}`, ...indexes];
    }),
  ]);
}

/** The same lines, from Postgres's catalogue. */
const MIGRATED = `
  WITH tables AS (
    SELECT oid, relname FROM pg_class
    WHERE relnamespace = 'public'::regnamespace AND relkind = 'r' AND relname <> '_prisma_migrations')
  SELECT concat(relname, '.', attname, ' ', format_type(atttypid, atttypmod),
    CASE WHEN attnotnull THEN ' required' END, CASE WHEN atthasdef THEN ' default' END) AS line
  FROM tables JOIN pg_attribute ON attrelid = oid WHERE attnum > 0 AND NOT attisdropped
  UNION ALL
  SELECT concat(relname,
    CASE WHEN indisprimary THEN ' primary ' WHEN indisunique THEN ' unique ' ELSE ' plain ' END,
    replace(substring(pg_get_indexdef(indexrelid) FROM '\\(.*\\)'), '"', ''))
  FROM tables JOIN pg_index ON indrelid = oid
  UNION ALL
  SELECT concat(relname, ' ', pg_get_constraintdef(pg_constraint.oid))
  FROM tables JOIN pg_constraint ON conrelid = tables.oid WHERE contype = 'f'`;

test("the migrations, run by replicas at once, make the tables of schema.prisma", async () => {
  const url = await newDatabase();
  await Promise.all([1, 2, 3].map(() => migrate(url)));
  const migrated = (await query(url, MIGRATED)).map(({ line }) => line);
  expect(migrated).toContain("limits.flux_ratio double precision");
  expect(migrated.sort()).toEqual(declared().sort());
  const ledger = await query(url, "SELECT FROM _prisma_migrations");
  expect(ledger).toHaveLength(readMigrations().length);
});

test("a backup accounts for every table of the schema, and for none of the user's own", async () => {
  const url = await newDatabase();
  await migrate(url);
  await query(url, "CREATE TABLE notes (text TEXT)");
  const found = await inSession(url, (client) => storeTables(client, readMigrations()));
  const tables = readModels().map(({ table }) => table);
  expect(found.map(({ name }) => name).sort()).toEqual(tables.sort());
});

test("a migration that fails leaves nothing, and a later version's database is refused", async () => {
  const url = await newDatabase();
  const later = (sql: string) => [...readMigrations(), { name: "29990101000000_later", sql }];
  await expect(migrate(url, later("SELECT 1 / 0"))).rejects.toThrow(/division/);
  expect(await query(url, MIGRATED)).toEqual([]);
  await migrate(url, later("SELECT"));
  await expect(migrate(url)).rejects.toThrow(/29990101000000_later, of a later fluxfloor/);
});
