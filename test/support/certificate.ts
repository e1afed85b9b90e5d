import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { scratchFolder } from "./scratch.ts";

/** The paths of a new self-signed certificate for localhost, and of its key. */
export function certificate(folder: string = scratchFolder()): { cert: string; key: string } {
  const [cert, key] = ["cert.pem", "key.pem"].map((name) => join(folder, name));
  const options =
    "req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=localhost";
  execFileSync("openssl", [...options.split(" "), "-out", cert, "-keyout", key], { stdio: "pipe" });
  return { cert, key };
}
