import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { freePort } from "@fluxfloor/cli";
import { launch, ROOT } from "../support/command.ts";
import { scratchFolder } from "../support/scratch.ts";
import { unpackedFile } from "../support/tools.ts";
import { waitFor } from "../support/wait.ts";

export const NGINX = unpackedFile("nginx", "nginx");

/** Runs deploy/nginx.conf on a loopback port, before `server`. Gives its URL and certificate. */
export async function startProxy(server: string) {
  const [folder, port] = [scratchFolder(), await freePort()];
  const [certificate, key] = ["proxy.crt", "proxy.key"].map((name) => join(folder, name));
  const request = "req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=proxy";
  const names = ["-addext", "subjectAltName=IP:127.0.0.1", "-out", certificate, "-keyout", key];
  execFileSync("openssl", [...request.split(" "), ...names], { stdio: "ignore" });

  const site = readFileSync(join(ROOT, "deploy", "nginx.conf"), "utf8")
    .replace("listen 443", `listen 127.0.0.1:${port}`)
    .replace("http://127.0.0.1:3000", server)
    .replace(/\S+\.crt/, certificate)
    .replace(/\S+\.key/, key);
  const spools = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"]
    .map((name) => `${name}_temp_path ${name};`)
    .join(" ");
  const alone = "daemon off; master_process off; pid nginx.pid; events {}";
  writeFileSync(join(folder, "nginx.conf"), `${alone} http { access_log off; ${spools}\n${site} }`);
  const { output } = launch(String(NGINX), ["-p", folder, "-c", "nginx.conf", "-e", "stderr"]);
  const listens = () =>
    new Promise((resolve, reject) => {
      const socket = connect(port, "127.0.0.1", () => resolve(socket.destroy()));
      socket.on("error", () => reject(new Error(output.stderr)));
    });
  await waitFor("nginx", listens, 20_000);
  return { url: `https://127.0.0.1:${port}`, certificate };
}
