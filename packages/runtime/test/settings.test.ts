import { expect, test } from "vitest";
import { createLogger } from "../src/logger.ts";
import { loadSettings, SETTINGS, type Setting } from "../src/settings.ts";

const INTRODUCTION = `# Settings

<!-- Generated from packages/runtime/src/settings.ts by \`npx vitest run packages/runtime -u\`. -->

Settings are environment variables. A service checks them all when it starts, and refuses to start
with a line for each wrong one. An empty variable counts as unset. Sizes are in bytes, and times in
seconds. Give every service of one deployment the same limits and times.
`;

const ELSEWHERE = `## Libraries and clients

| Variable | Meaning |
|---|---|
| \`FLUXFLOOR_BLAS\` | The BLAS and LAPACK library to load: see [install.md](install.md). |
| \`FLUXFLOOR_POSTGRES\` | The folder of the embedded Postgres's programs, or \`packaged\`: see [install.md](install.md#postgres). |
| \`FLUXFLOOR_SERVER\`, \`FLUXFLOOR_TOKEN\` | The server that a client uses, and the bearer token that it sends: see [cli.md](cli.md#where-a-command-runs). |
| \`FLUXFLOOR_COMMAND\` | How the Python client runs \`fluxfloor\`: see [python.md](python.md). |
`;

function row({ variable, schema, meaning }: Setting) {
  const fallback = String(schema.parse(undefined) ?? "");
  return `| \`${variable}\` | ${fallback && `\`${fallback}\``} | ${meaning} |\n`;
}

test("docs/settings.md lists every setting", async () => {
  const sections = Object.entries(SETTINGS).map(([title, settings]) => {
    const rows = Object.values<Setting>(settings).map(row).join("");
    return `## ${title}\n\n| Variable | Default | Meaning |\n|---|---|---|\n${rows}`;
  });
  const page = [INTRODUCTION, ...sections, ELSEWHERE].join("\n");
  await expect(page).toMatchFileSnapshot("../../../docs/settings.md");
});

test("values are parsed, and an empty one is unset", () => {
  const env = {
    PORT: "0",
    REDIS_URL: "",
    FLUXFLOOR_MAX_TERMS: "1e6",
    FLUXFLOOR_API_TOKENS: "a, b,",
  };
  expect(loadSettings({ ...env, HOME: "/home/ada" })).toMatchObject({
    port: 0,
    redisUrl: undefined,
    maxTerms: 1_000_000,
    apiTokens: ["a", "b"],
    cacheDir: "/home/ada/.local/share/fluxfloor/cache",
  });
});

test("one error names each wrong setting, and quotes no value", () => {
  const env = {
    PORT: "70000",
    DATABASE_URL: "mysql://ada:hunter2@localhost",
    FLUXFLOOR_RESULTS_ADDRESS: "results",
    FLUXFLOOR_API_TOKENS: ",",
    FLUXFLOOR_THREADS: "1.5",
    FLUXFLOOR_LOCK_SECONDS: "soon",
    FLUXFLOOR_TLS_CERT: "cert.pem",
  };
  expect(() => loadSettings(env)).toThrow(
    expect.objectContaining({
      code: "invalid-settings",
      message: expect.not.stringContaining("hunter2"),
      errors: Object.keys(env).map((path) => expect.objectContaining({ path })),
    }),
  );
});

test("the log hides the settings' secrets, wherever they turn up", () => {
  const env = {
    DATABASE_URL: "postgres://ada:hunter2-db@localhost/sweeps",
    REDIS_URL: "redis://:hunter2-queue@localhost",
    FLUXFLOOR_API_TOKENS: 'hunter2-"api"',
    FLUXFLOOR_SERVICE_TOKEN: "hunter2-service",
    FLUXFLOOR_WEBHOOK_URL: "http://localhost/hooks/hunter2",
  };
  let output = "";
  const write = (line: string) => {
    output += line;
  };
  const log = createLogger("api", loadSettings(env), { write }).child({ sweepId: "s" });
  const req = { headers: { authorization: "Bearer hunter2" } };
  log.error({ err: new Error(Object.values(env).join(" ")), env, req }, env.DATABASE_URL);
  expect(output).not.toContain("hunter2");
  expect(JSON.parse(output)).toMatchObject({
    sweepId: "s",
    msg: "postgres://ada:[secret]@localhost/sweeps",
  });
});
