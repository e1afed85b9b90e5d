import { type ChildProcess, spawn } from "node:child_process";
import { freePort, stopChild, stopWithParent } from "@fluxfloor/cli";
import { Redis } from "ioredis";
import { tracked } from "./clean-up.ts";
import { scratchFolder } from "./scratch.ts";

export interface TestRedis {
  url: string;
  stop(): Promise<void>;
  kill(): Promise<void>;
  /** Starts it again with the same data and port. */
  start(): Promise<void>;
  restart(): Promise<void>;
  flush(): Promise<void>;
}

/** Runs redis-server on a loopback port, until it takes connections. */
export function launchRedis(port: number, folder: string, args: string[]): Promise<ChildProcess> {
  const place = ["--bind", "127.0.0.1", "--port", String(port), "--dir", folder];
  const server = spawn("redis-server", [...args, ...place], {
    stdio: ["ignore", "pipe", "ignore"],
  });
  stopWithParent(tracked(server, "SIGKILL"));
  return new Promise((resolve, reject) => {
    let log = "";
    server.stdout.on("data", (chunk) => {
      log += chunk;
      if (log.includes("Ready to accept connections")) resolve(server);
    });
    server.once("error", reject);
    server.once("exit", () => reject(new Error(`redis-server ended:\n${log}`)));
  });
}

export async function throwawayRedis(): Promise<TestRedis> {
  const folder = scratchFolder();
  const port = await freePort();
  const url = `redis://127.0.0.1:${port}`;
  const args = ["--appendonly", "yes", "--save", "", "--maxmemory-policy", "noeviction"];
  let server = await launchRedis(port, folder, args);
  const start = async (): Promise<void> => {
    server = await launchRedis(port, folder, args);
  };
  const stop = (): Promise<void> => stopChild(server, "SIGTERM", 15_000);
  return {
    url,
    start,
    stop,
    kill: () => stopChild(server, "SIGKILL", 1000),
    restart: () => stop().then(start),
    async flush() {
      const redis = new Redis(url);
      await redis.flushall();
      redis.disconnect();
    },
  };
}
