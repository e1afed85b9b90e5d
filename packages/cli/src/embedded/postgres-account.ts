import { spawnSync } from "node:child_process";
import { statSync } from "node:fs";
import { FluxfloorError } from "@fluxfloor/contracts";

/** Whom Postgres runs as. Empty for an ordinary user, who runs it as themselves. */
export interface Account {
  uid?: number;
  gid?: number;
}

function accountNamed(name: string): Account | undefined {
  const [uid, gid] = ["-u", "-g"].map((flag) =>
    Number.parseInt(spawnSync("id", [flag, name], { encoding: "utf8" }).stdout, 10),
  );
  return Number.isNaN(uid) ? undefined : { uid, gid };
}

/** Postgres refuses root. Root borrows the cluster's owner, else `postgres`, else `nobody`. */
export function postgresAccount(cluster: string): Account {
  if (process.getuid?.() !== 0) return {};
  const owner = statSync(cluster, { throwIfNoEntry: false });
  if (owner && owner.uid !== 0) return { uid: owner.uid, gid: owner.gid };
  const account = accountNamed("postgres") ?? accountNamed("nobody");
  if (account) return account;
  throw new FluxfloorError(
    "invalid-settings",
    "Postgres does not run as root, and there is no other user. Run: useradd --system postgres",
  );
}

export function canReach(account: Account, path: string): boolean {
  if (account.uid === undefined) return true;
  return spawnSync("/bin/sh", ["-c", 'test -x "$0"', path], account).status === 0;
}
