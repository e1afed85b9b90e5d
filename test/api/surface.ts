// What a client can rely on, as one line for each fact of the OpenAPI document.

interface Schema {
  type?: string | string[];
  const?: unknown;
  enum?: unknown[];
  default?: unknown;
  properties?: Record<string, Schema>;
  required?: string[];
  items?: Schema;
  anyOf?: Schema[];
  oneOf?: Schema[];
}

type Content = Record<string, { schema: Schema }>;

interface Operation {
  parameters?: { in: string; name: string; required?: boolean; schema: Schema }[];
  requestBody?: { content: Content };
  responses: Record<string, { content?: Content }>;
}

export interface OpenApi {
  paths: Record<string, Record<string, Operation>>;
  components: { schemas: Record<string, Schema> };
}

function branchesOf(schema: Schema): Schema[] {
  const branches = [...(schema.anyOf ?? []), ...(schema.oneOf ?? [])];
  return [schema, ...branches.flatMap(branchesOf)];
}

/** An answer's `spec`, `sweep` and the like repeat the request, whose lines cover them. */
const ECHOES = new Set(["spec", "sweep"]);

/** That an input is optional is a fact, and so is that an output is always there. */
function factsOf(path: string, schema: Schema, isInput: boolean): string[] {
  return branchesOf(schema).flatMap((branch) => {
    const choices = branch.enum ?? (branch.const === undefined ? [] : [branch.const]);
    const types = [branch.type ?? []].flat().filter((type) => !/object|array/.test(type));
    const hasDefault = isInput && branch.default !== undefined;
    const fields = Object.entries(branch.properties ?? {}).flatMap(([name, field]) => {
      const [place, required] = [`${path}.${name}`, branch.required?.includes(name)];
      if (ECHOES.has(name)) return [place];
      const facts = factsOf(place, field, isInput);
      const kind = branch.properties?.kind?.const ?? branch.properties?.kind?.enum?.[0];
      if (isInput && required && kind && name !== "kind") return [...facts, `${place} in ${kind}`];
      if (isInput) return required ? facts : [...facts, `${place} optional`];
      return required ? facts : facts.map((fact) => `${fact} sometimes`);
    });
    return [
      ...(choices.length > 0 ? choices.map((choice) => `${path} = ${choice}`) : []),
      ...(choices.length > 0 ? [] : types.map((type) => `${path} ${type}`)),
      ...(hasDefault ? [`${path} default ${JSON.stringify(branch.default)}`] : []),
      ...(branch.items ? factsOf(`${path}[]`, branch.items, isInput) : []),
      ...fields,
    ];
  });
}

function contentFacts(path: string, content: Content, isInput: boolean): string[] {
  return Object.entries(content).flatMap(([type, { schema }]) =>
    type === "application/json" ? factsOf(path, schema, isInput) : [`${path} ${type}`],
  );
}

function operationFacts({ parameters = [], requestBody, responses }: Operation): string[] {
  return [
    ...parameters.flatMap(({ name, required, schema, ...rest }) => [
      ...factsOf(`${rest.in} ${name}`, schema, true),
      ...(required ? [] : [`${rest.in} ${name} optional`]),
    ]),
    ...contentFacts("body", requestBody?.content ?? {}, true),
    ...Object.entries(responses).flatMap(([status, { content = {} }]) =>
      status === "default" ? [] : [status, ...contentFacts(status, content, false)],
    ),
  ];
}

/** The facts of each route, and of problem documents. */
export function surfaceOf({ paths, components }: OpenApi): Record<string, string[]> {
  const routes = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => [
      `${method.toUpperCase()} ${path}`,
      [...new Set(operationFacts(operation))],
    ]),
  );
  const Problem = factsOf("problem", components.schemas.Problem, false);
  return { ...Object.fromEntries(routes), Problem };
}

/** What a request must hold, where it has the object around it at all. */
export function requiredInputs(facts: string[]): string[] {
  const places = facts.flatMap((fact) => /^(body\.\S+|(query|header) \S+)/.exec(fact)?.[1] ?? []);
  const fields = places.map((place) => place.replace(/(\[\])+$/, ""));
  return [...new Set(fields)].filter((field) => !facts.includes(`${field} optional`));
}

/** Each way in which `current` would break a client that was written against `promised`. */
export function breaches(
  promised: Record<string, string[]>,
  current: Record<string, string[]>,
): string[] {
  return Object.entries(promised).flatMap(([route, facts]) => {
    const now = current[route];
    if (!now) return [`${route} is gone`];
    const isOld = (place: string) => facts.some((fact) => fact.startsWith(place));
    const parentOf = (field: string) => field.replace(/\.[^.]+$|^\w+ .*/, "");
    // No old client sends a new kind, so that may require what it likes.
    const isOfNewKinds = (field: string) => {
      const kinds = now.flatMap((fact) =>
        fact.startsWith(`${field} in `) ? fact.split(" ").slice(-1) : [],
      );
      return (
        kinds.length > 0 &&
        kinds.every((kind) => !facts.includes(`${parentOf(field)}.kind = ${kind}`))
      );
    };
    const demanded = requiredInputs(now).filter(
      (field) => !isOld(field) && isOld(parentOf(field)) && !isOfNewKinds(field),
    );
    return [
      ...facts.filter((fact) => !now.includes(fact)).map((fact) => `${route} lost: ${fact}`),
      ...demanded.map((field) => `${route} now needs: ${field}`),
    ];
  });
}
