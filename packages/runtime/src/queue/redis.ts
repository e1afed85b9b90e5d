import { isIP } from "node:net";
import { Redis, type RedisOptions } from "ioredis";
import { within } from "../waiting.ts";
import type { Link } from "./link.ts";

/** What a Redis says that answers, but takes no jobs. */
const REFUSAL = /\b(READONLY|OOM|MISCONF|NOREPLICAS|CROSSSLOT|CLUSTERDOWN|MOVED)\b/;
const PAUSE_AFTER_REFUSAL_MS = 500;

/** Like BullMQ's scripts, it writes, and names keys that a cluster would keep apart. */
const PROBE = "return redis.call('SET', KEYS[1], '', 'PX', 1000)";
const PROBE_KEYS = ["bull:fluxfloor-probe:a", "bull:fluxfloor-probe:b"];

/** Node sends no server name by itself, and hosted Redis is often routed by it. */
function tlsOf(url: string): RedisOptions["tls"] {
  if (!url.startsWith("rediss://")) return undefined;
  const host = new URL(url).hostname.replace(/^\[|\]$/g, "");
  return isIP(host) ? {} : { servername: host };
}

function explain(error: Error): Error {
  if (!/\b(CROSSSLOT|CLUSTERDOWN|MOVED)\b/.test(error.message)) return error;
  return new Error(`${error.message}. Redis is in cluster mode: use one that is not.`);
}

export function linkRedis(url: string, options: RedisOptions): Link & { connection: Redis } {
  let fault: Error | undefined;
  const redis = new Redis(url, {
    tls: tlsOf(url),
    // After a failover the name leads to the new primary. After another refusal the pause is what
    // counts: BullMQ would ask again at once, for ever.
    reconnectOnError(error) {
      if (!REFUSAL.test(error.message)) return false;
      fault = explain(error);
      return true;
    },
    retryStrategy: (attempt) =>
      REFUSAL.test(fault?.message ?? "") ? PAUSE_AFTER_REFUSAL_MS : Math.min(50 * attempt, 1000),
    ...options,
  } as RedisOptions & { replyMapping?: "legacy" });
  redis
    .on("error", (error) => {
      fault = error;
    })
    .on("ready", () => {
      fault = undefined;
    });
  return {
    connection: redis,
    prepare: async () => {},
    probe: () => redis.eval(PROBE, PROBE_KEYS.length, ...PROBE_KEYS),
    fault: () => fault,
    close: async () => redis.disconnect(),
  };
}

/** Connects once as the services do, and writes. Gives the server's INFO. */
export async function tryRedisQueue(url: string, patienceMs: number): Promise<string> {
  const link = linkRedis(url, { retryStrategy: () => null, connectTimeout: patienceMs });
  try {
    const info = link.probe().then(() => link.connection.info());
    return await within(patienceMs / 1000, "Redis", info);
  } catch (error) {
    throw link.fault() ?? error;
  } finally {
    await link.close();
  }
}
