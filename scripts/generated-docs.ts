// The reference pages that are made from the schemas. `npm run docs` writes them.
import { ERRORS, observationFileSchema, sweepSchema } from "@fluxfloor/contracts";
import { z } from "zod";

type Schema = z.core.JSONSchema.JSONSchema;

function branchesOf(schema: Schema): Schema[] {
  return (schema.oneOf ?? schema.anyOf ?? [schema]) as Schema[];
}

function bounds({ minimum, exclusiveMinimum, maximum, exclusiveMaximum }: Schema): string {
  const limits = { "≥": minimum, ">": exclusiveMinimum, "≤": maximum, "<": exclusiveMaximum };
  const show = (limit: number): string =>
    Math.abs(limit) >= 1e5 ? limit.toExponential().replace("+", "") : String(limit);
  return Object.entries(limits)
    .filter(([, limit]) => typeof limit === "number" && limit !== Number.MAX_SAFE_INTEGER)
    .map(([sign, limit]) => ` ${sign} ${show(limit as number)}`)
    .join(",");
}

function describeType(schema: Schema): string {
  const choices = branchesOf(schema).flatMap((branch) => {
    const values = branch.enum ?? (branch.const === undefined ? undefined : [branch.const]);
    if (values) return values.map((value) => `\`${value}\``);
    if (branch.type === "array") return `list of ${describeType(branch.items as Schema)}`;
    return branch.type === "string" ? "text" : `${branch.type}${bounds(branch)}`;
  });
  return [...new Set(choices)].join(" or ");
}

function describeDefault(field: Schema, isRequired: boolean): string {
  if (isRequired) return "required";
  const value = field.default;
  return value === undefined || typeof value === "object" ? "" : `\`${value}\``;
}

function table({ properties = {}, required = [] }: Schema): string {
  const rows = Object.entries(properties as Record<string, Schema>)
    .filter(([name]) => name !== "kind")
    .map(([name, field]) => {
      const fallback = describeDefault(field, required.includes(name));
      return `| \`${name}\` | ${describeType(field)} | ${fallback} | ${field.description ?? ""} |`;
    });
  return ["| Field | Type | Default | Meaning |", "|---|---|---|---|", ...rows].join("\n");
}

/** A section for each kind of object that lies within a schema, but once only for a field's name. */
function sections(schema: Schema, seen: Set<string>): string[] {
  return Object.entries((schema.properties ?? {}) as Record<string, Schema>).flatMap(
    ([name, field]) => {
      if (seen.has(name)) return [];
      seen.add(name);
      const objects = branchesOf(field)
        .flatMap((branch) =>
          branch.type === "array" ? branchesOf(branch.items as Schema) : [branch],
        )
        .filter((branch) => branch.properties);
      const own = objects.map((object) => {
        const kind = (object.properties?.kind as Schema | undefined)?.const;
        return `## \`${name}\`${kind ? ` of \`kind: ${kind}\`` : ""}\n\n${table(object)}`;
      });
      return [...own, ...objects.flatMap((object) => sections(object, seen))];
    },
  );
}

function sweepFields(): string {
  const schema = z.toJSONSchema(sweepSchema, { io: "input" });
  const opening = `# Sweep fields

A sweep is a JSON or YAML object. Unknown fields are refused, and nothing is rounded or clamped.
[method.md](method.md) and [extensions.md](extensions.md) say what the fields mean, and
[settings.md](settings.md) gives the limits on size. A \`prior\` is written like \`noise\`.
\`npm run docs\` makes this page from the schema.`;
  return `${[opening, table(schema), ...sections(schema, new Set(["prior"]))].join("\n\n")}\n`;
}

function observationFields(): string {
  const schema = z.toJSONSchema(observationFileSchema, { io: "input" });
  const opening = `# Observation fields

An observation is a JSON or YAML object, which [observations.md](observations.md) explains. In a file,
\`science\`, \`reference\` and \`psf\` are paths. Over REST they are digests, and \`extension\` goes with
each upload. \`detectors\` and \`target\` are written [as in a sweep](sweep-fields.md).
\`npm run docs\` makes this page from the schema.`;
  return `${[opening, table(schema), ...sections(schema, new Set(["detectors", "target"]))].join("\n\n")}\n`;
}

function errors(): string {
  const rows = Object.entries(ERRORS).map(
    ([code, { status, title }]) => `| \`${code}\` | ${status} | ${title} |`,
  );
  return `# Errors

The API answers an error with an RFC 9457 problem document. Its \`code\` is stable, its \`detail\` says
what was wrong and what to do, and \`errors\` lists each wrong field as \`{path, message}\`. A failed
sweep has the code and the message in its \`error\`. \`npm run docs\` makes this page from the catalogue.

| Code | Status | Meaning |
|---|---|---|
${rows.join("\n")}
`;
}

/** Each page's text, by its name in docs/. */
export function generatedDocs(): Record<string, string> {
  return {
    "sweep-fields.md": sweepFields(),
    "observation-fields.md": observationFields(),
    "errors.md": errors(),
  };
}
