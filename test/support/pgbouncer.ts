import { spawn } from "node:child_process";
import { chmodSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { freePort, stopWithParent } from "@fluxfloor/cli";
import { certificate } from "./certificate.ts";
import { tracked } from "./clean-up.ts";
import { scratchFolder } from "./scratch.ts";

export interface TestPooler {
  /** The database, through a pool of that mode. */
  urlOf(mode: "session" | "transaction"): string;
  /** What it shows to a client that asks for TLS. */
  cert: string;
}

/** PgBouncer before a database, with its own defaults wherever it has any. */
export async function throwawayPgBouncer(databaseUrl: string): Promise<TestPooler> {
  const [folder, port] = [scratchFolder(), await freePort()];
  const { username, password, port: serverPort, pathname } = new URL(databaseUrl);
  const { cert, key } = certificate(folder);
  const server = `host=127.0.0.1 port=${serverPort} dbname=${pathname.slice(1)}`;
  const [users, settings] = [join(folder, "users"), join(folder, "pgbouncer.ini")];
  writeFileSync(users, `"${username}" "${password}"\n`);
  const lines = [
    "[databases]",
    `session = ${server} pool_mode=session`,
    `transaction = ${server} pool_mode=transaction`,
    "[pgbouncer]",
    "listen_addr = 127.0.0.1",
    `listen_port = ${port}`,
    "unix_socket_dir =",
    "auth_type = scram-sha-256",
    `auth_file = ${users}`,
    "client_tls_sslmode = allow",
    `client_tls_cert_file = ${cert}`,
    `client_tls_key_file = ${key}`,
  ];
  writeFileSync(settings, `${lines.join("\n")}\n`);
  // It does not run as root, and the user that it becomes must read these.
  const asUser = process.getuid?.() === 0 ? ["--user", "nobody"] : [];
  if (asUser.length > 0) for (const path of [folder, key]) chmodSync(path, 0o755);
  const child = spawn("pgbouncer", [...asUser, settings], {
    env: { PATH: `${process.env.PATH}:/usr/sbin` },
    stdio: ["ignore", "ignore", "pipe"],
  });
  stopWithParent(tracked(child, "SIGKILL"));
  await new Promise((resolve, reject) => {
    let log = "";
    child.stderr.on("data", (chunk) => {
      log += chunk;
      if (log.includes("process up")) resolve(child);
    });
    child.once("error", reject).once("exit", () => reject(new Error(`PgBouncer ended:\n${log}`)));
  });
  const urlOf = (mode: string): string =>
    `postgresql://${username}:${password}@localhost:${port}/${mode}`;
  return { urlOf, cert };
}
