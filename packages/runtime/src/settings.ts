import { homedir } from "node:os";
import { join, resolve } from "node:path";
import {
  DEFAULT_OBSERVATION_LIMITS,
  DEFAULT_SWEEP_LIMITS,
  type FieldError,
  FluxfloorError,
  fieldErrors,
} from "@fluxfloor/contracts";
import { z } from "zod";
import { usableCores } from "./cores.ts";

export interface Setting<S extends z.ZodType = z.ZodType> {
  variable: string;
  schema: S;
  meaning: string;
}

function setting<S extends z.ZodType>(variable: string, schema: S, meaning: string): Setting<S> {
  return { variable, schema, meaning };
}

function whole(least: number, most: number = Number.MAX_SAFE_INTEGER): z.ZodType<number> {
  const range = most < Number.MAX_SAFE_INTEGER ? `from ${least} to ${most}` : `from ${least}`;
  const error = `must be a whole number ${range}.`;
  return z.coerce
    .number({ error })
    .refine((value) => Number.isInteger(value) && value >= least && value <= most, error);
}

/** The default bound is the longest that a timer can wait. */
function seconds(most: number = 2e6): z.ZodType<number> {
  const error = `must be a number of seconds from 0.1 to ${most}.`;
  return z.coerce.number({ error }).min(0.1, error).max(most, error);
}

function url(...protocols: string[]): z.ZodOptional<z.ZodString> {
  const starts = protocols.map((protocol) => `${protocol}://`);
  const fits = (text: string): boolean =>
    starts.some((start) => text.startsWith(start)) && URL.canParse(text.replace("@/", "@host/"));
  return z
    .string()
    .refine(fits, `must be a URL that starts with ${starts.join(" or ")}.`)
    .optional();
}

const text = z.string().optional();
const port = whole(0, 65_535);
const address = z
  .string()
  .refine((value) => Number(/^\S+:(\d+)$/.exec(value)?.[1]) <= 65_535, "must be host:port.")
  .default("127.0.0.1:50051");
const TOKEN = /^[\x21-\x7e]+$/;
const token = z.string().regex(TOKEN, "must be printable ASCII without spaces.");
const list = z
  .string()
  .transform((value) => value.split(",").flatMap((item) => item.trim() || []))
  .refine((items) => items.length > 0, "holds only commas. Give a value, or unset it.")
  .refine((items) => items.every((item) => TOKEN.test(item)), "must be ASCII, split by commas.")
  .default([]);

const GIB = 2 ** 30;
const DAY = 86_400;

/** Every setting, by the section of docs/settings.md that is generated from it. */
export const SETTINGS = {
  Connections: {
    host: setting(
      "HOST",
      z.string().default("127.0.0.1"),
      "Where the API and the health ports listen. Beyond loopback the API needs tokens.",
    ),
    port: setting("PORT", port.default(3000), "The API's port. 0 picks a free one."),
    databaseUrl: setting(
      "DATABASE_URL",
      url("postgres", "postgresql"),
      "Postgres, for the results service, and for the queue where there is no Redis. Without it the embedded stack starts its own.",
    ),
    redisUrl: setting(
      "REDIS_URL",
      url("redis", "rediss"),
      "Redis, for the queue. Without it the queue is in Postgres.",
    ),
    resultsListen: setting(
      "FLUXFLOOR_RESULTS_LISTEN",
      address,
      "Where the results service listens. Port 0 picks a free one.",
    ),
    resultsAddress: setting(
      "FLUXFLOOR_RESULTS_ADDRESS",
      address,
      "Where the API and the workers find the results service.",
    ),
    metricsPort: setting(
      "FLUXFLOOR_METRICS_PORT",
      port.optional(),
      "The port of `/healthz`, `/readyz` and `/metrics` on a worker or the results service.",
    ),
    dataDir: setting(
      "FLUXFLOOR_DATA_DIR",
      text,
      "The embedded stack's folder. Default: `fluxfloor` in `XDG_DATA_HOME`, or in `~/.local/share`.",
    ),
    webhookUrl: setting(
      "FLUXFLOOR_WEBHOOK_URL",
      url("http", "https"),
      "Receives each verdict of a scheduled run.",
    ),
    logLevel: setting(
      "LOG_LEVEL",
      z.enum(["trace", "debug", "info", "warn", "error", "fatal", "silent"]).default("info"),
      "`trace`, `debug`, `info`, `warn`, `error`, `fatal` or `silent`.",
    ),
  },
  Access: {
    apiTokens: setting("FLUXFLOOR_API_TOKENS", list, "Bearer tokens, comma-separated."),
    readTokens: setting("FLUXFLOOR_READ_TOKENS", list, "Bearer tokens that may only read."),
    privateMetrics: setting(
      "FLUXFLOOR_PRIVATE_METRICS",
      z.stringbool({ error: "must be true or false." }).default(false),
      "With `true`, the API's `/metrics` needs one of those tokens.",
    ),
    allowedHosts: setting(
      "FLUXFLOOR_ALLOWED_HOSTS",
      list,
      "Host names, besides loopback's, under which an API without tokens answers.",
    ),
    rateLimitPerMinute: setting(
      "FLUXFLOOR_RATE_LIMIT",
      whole(1).default(60_000),
      "Requests a minute for each token.",
    ),
    serviceToken: setting(
      "FLUXFLOOR_SERVICE_TOKEN",
      token.optional(),
      "The secret of gRPC calls, which each service needs. The embedded stack draws its own.",
    ),
    tlsCertFile: setting(
      "FLUXFLOOR_TLS_CERT",
      text,
      "A PEM file with the results service's certificate. It turns TLS on.",
    ),
    tlsKeyFile: setting("FLUXFLOOR_TLS_KEY", text, "A PEM file with that certificate's key."),
    tlsCaFile: setting(
      "FLUXFLOOR_TLS_CA",
      text,
      "A PEM file with the authority that signed it. The API and the workers then use TLS.",
    ),
  },
  Workers: {
    threads: setting(
      "FLUXFLOOR_THREADS",
      whole(1, 1024).optional(),
      "A worker's threads. Default: the cores that it may use, within any CPU quota.",
    ),
    cacheDir: setting(
      "FLUXFLOOR_CACHE_DIR",
      text,
      "A worker's copies of instruments and artifacts. Default: `cache` in the data folder.",
    ),
    cacheBytes: setting("FLUXFLOOR_CACHE_BYTES", whole(0).default(4 * GIB), "That cache's bound."),
    programBytes: setting(
      "FLUXFLOOR_PROGRAM_BYTES",
      whole(0).default(GIB / 2),
      "The memory in which a worker keeps live sweeps compiled. Past it, some are compiled for each batch.",
    ),
  },
  Limits: {
    maxJsonBytes: setting("FLUXFLOOR_MAX_JSON_BYTES", whole(1).default(2 ** 20), "A JSON body."),
    maxUploadBytes: setting("FLUXFLOOR_MAX_UPLOAD_BYTES", whole(1).default(GIB), "An upload."),
    maxUnpackedBytes: setting(
      "FLUXFLOOR_MAX_UNPACKED_BYTES",
      whole(1).default(2 * GIB),
      "What an upload unpacks to.",
    ),
    maxBasisPixels: setting(
      "FLUXFLOOR_MAX_BASIS_PIXELS",
      whole(1).default(DEFAULT_SWEEP_LIMITS.maxBasisPixels),
      "Pixels in a basis, a covariance or an observation's dark hole.",
    ),
    maxBandBytes: setting(
      "FLUXFLOOR_MAX_BAND_BYTES",
      whole(1).default(DEFAULT_SWEEP_LIMITS.maxBandBytes),
      "A worker's memory for the channels of a band, with one thread's frames.",
    ),
    maxFrames: setting(
      "FLUXFLOOR_MAX_FRAMES",
      whole(2).default(DEFAULT_SWEEP_LIMITS.maxFrames),
      "Frames in a dataset.",
    ),
    maxObservedValues: setting(
      "FLUXFLOOR_MAX_OBSERVED_VALUES",
      whole(1, 2e9).default(DEFAULT_OBSERVATION_LIMITS.maxObservedValues),
      "An observation's frames × its dark hole's pixels.",
    ),
    maxTerms: setting(
      "FLUXFLOOR_MAX_TERMS",
      whole(1, 2e9).default(DEFAULT_SWEEP_LIMITS.maxTerms),
      "Stored terms of a sweep: datasets × cells (× 3 or more, with photons).",
    ),
    maxBatchTerms: setting(
      "FLUXFLOOR_MAX_BATCH_TERMS",
      whole(1, 1e8).default(DEFAULT_SWEEP_LIMITS.maxBatchTerms),
      "The same product for one batch.",
    ),
    maxRates: setting(
      "FLUXFLOOR_MAX_RATES",
      whole(1, 1e9).default(DEFAULT_SWEEP_LIMITS.maxRates),
      "Rows of a sweep's rates table: cells × flux ratios.",
    ),
    maxBatches: setting(
      "FLUXFLOOR_MAX_BATCHES",
      whole(1, 2e6).default(DEFAULT_SWEEP_LIMITS.maxBatches),
      "Batches in a sweep.",
    ),
    maxStudySweeps: setting(
      "FLUXFLOOR_MAX_STUDY_SWEEPS",
      whole(1, 100_000).default(1000),
      "Sweeps in a study. Solving needs room for 10 for each combination.",
    ),
    storeDir: setting(
      "FLUXFLOOR_STORE_DIR",
      text,
      "A folder on Postgres's disk, whose free space the results service then watches. The embedded stack sets it.",
    ),
    minFreeBytes: setting(
      "FLUXFLOOR_MIN_FREE_BYTES",
      whole(0).default(20e6),
      "What is always left free there, and on a worker's disk.",
    ),
    maxStoreBytes: setting(
      "FLUXFLOOR_MAX_STORE_BYTES",
      whole(1).optional(),
      "The size of the database past which it takes no terms or uploads.",
    ),
    maxUnfinishedSweeps: setting(
      "FLUXFLOOR_MAX_UNFINISHED_SWEEPS",
      whole(1).default(1000),
      "Sweeps that are queued, preparing or running, and as many studies. One more gets a 429.",
    ),
  },
  "Time and recovery": {
    prepareTimeoutSeconds: setting(
      "FLUXFLOOR_PREPARE_TIMEOUT_SECONDS",
      seconds().default(7200),
      "How long preparing a sweep, or an analysis, may take.",
    ),
    batchTimeoutSeconds: setting(
      "FLUXFLOOR_BATCH_TIMEOUT_SECONDS",
      seconds().default(3600),
      "How long a batch may take.",
    ),
    maxJobStarts: setting(
      "FLUXFLOOR_MAX_JOB_STARTS",
      whole(1).default(10),
      "How often one job may start without finishing before its sweep fails.",
    ),
    lockSeconds: setting(
      "FLUXFLOOR_LOCK_SECONDS",
      seconds().default(15),
      "How long a silent worker keeps its job, or its claim to build an artifact.",
    ),
    reconcileSeconds: setting(
      "FLUXFLOOR_RECONCILE_SECONDS",
      seconds().default(5),
      "How often the services look for work that a fault left undone.",
    ),
    dependencyTimeoutSeconds: setting(
      "FLUXFLOOR_DEPENDENCY_TIMEOUT_SECONDS",
      seconds().default(4),
      "After how long a silent store counts as down. The queue gets half of it.",
    ),
    connectionAgeSeconds: setting(
      "FLUXFLOOR_CONNECTION_AGE_SECONDS",
      seconds().default(300),
      "When the results service has a client connect anew, and so find any new replica.",
    ),
    analysisWaitSeconds: setting(
      "FLUXFLOOR_ANALYSIS_WAIT_SECONDS",
      seconds().default(60),
      "How long a request waits for an analysis before it gets a 503.",
    ),
    drainSeconds: setting(
      "FLUXFLOOR_DRAIN_SECONDS",
      seconds().default(25),
      "How long a service may finish its work after SIGTERM.",
    ),
    artifactTtlSeconds: setting(
      "FLUXFLOOR_ARTIFACT_TTL_SECONDS",
      seconds(1e9).default(30 * DAY),
      "How long an unused artifact stays in the store. An analysis stays a day at most.",
    ),
  },
};

type Sections = typeof SETTINGS;
type Table = Sections["Connections"] &
  Sections["Access"] &
  Sections["Workers"] &
  Sections["Limits"] &
  Sections["Time and recovery"];
type Parsed = { [K in keyof Table]: z.output<Table[K]["schema"]> };

/** Settings are plain data, and serve as a sweep's `SweepLimits` as they are. */
export type Settings = Parsed & { dataDir: string; cacheDir: string; threads: number };

const TABLE: Table = Object.assign({}, ...Object.values(SETTINGS));

/** Reads every setting, or throws one error that names each wrong one. An empty one is unset. */
export function loadSettings(env: NodeJS.ProcessEnv): Settings {
  const errors: FieldError[] = [];
  const entries = Object.entries<Setting>(TABLE).map(([key, { variable, schema }]) => {
    const result = schema.safeParse(env[variable]?.trim() || undefined);
    if (!result.success) errors.push({ path: variable, message: result.error.issues[0].message });
    return [key, result.data];
  });
  const parsed = Object.fromEntries(entries) as Parsed;
  if (!parsed.tlsCertFile !== !parsed.tlsKeyFile) {
    errors.push({ path: "FLUXFLOOR_TLS_CERT", message: "goes with FLUXFLOOR_TLS_KEY. Set both." });
  }
  if (errors.length > 0) throw fieldErrors("invalid-settings", errors);

  const dataHome = env.XDG_DATA_HOME || join(env.HOME || homedir(), ".local", "share");
  const dataDir = resolve(parsed.dataDir ?? join(dataHome, "fluxfloor"));
  const cacheDir = resolve(parsed.cacheDir ?? join(dataDir, "cache"));
  return { ...parsed, dataDir, cacheDir, threads: parsed.threads ?? usableCores() };
}

export function variableOf(key: keyof Settings): string {
  return TABLE[key].variable;
}

/** A setting with no default, which this service cannot do without. */
export function requireSetting<K extends keyof Settings>(
  settings: Settings,
  key: K,
): NonNullable<Settings[K]> {
  const value = settings[key];
  if (value !== undefined && value !== null) return value;
  const { variable, meaning } = TABLE[key];
  throw new FluxfloorError("invalid-settings", `${variable} is not set. ${meaning}`);
}
