import { type ChildProcess, fork } from "node:child_process";
import { FluxfloorError } from "@fluxfloor/contracts";

export type ServiceName = "results" | "api" | "worker";

export interface ServiceProcess {
  child: ChildProcess;
  port: number | undefined;
}

export interface Surroundings {
  env: NodeJS.ProcessEnv;
  /** The file descriptor that takes the services' logs. */
  log: number;
  /** Kills a service that is not ready yet. */
  abandon: AbortSignal;
}

/**
 * Runs `fluxfloor NAME` until it is ready. It stops when the channel to this process closes. It has
 * its own process group, so that Ctrl-C reaches only this process, which stops things in order.
 */
export function startServiceProcess(
  name: ServiceName,
  { env, log, abandon }: Surroundings,
): Promise<ServiceProcess> {
  const child = fork(new URL("./cli.js", import.meta.url), [name], {
    env,
    execArgv: [],
    stdio: ["ignore", log, "pipe", "ipc"],
    detached: true,
  });
  let complaint = "";
  let isReady = false;
  child.stderr?.setEncoding("utf8").on("data", (text: string) => {
    if (isReady) process.stderr.write(text);
    else complaint += text;
  });
  const kill = (): boolean => child.kill("SIGKILL");
  abandon.addEventListener("abort", kill);
  return new Promise<ServiceProcess>((resolve, reject) => {
    child.once("message", ({ port }: { port?: number }) => {
      isReady = true;
      resolve({ child, port });
    });
    child.once("error", reject);
    child.once("close", () => {
      const cause = complaint.replace(/^fluxfloor: /, "").trim() || "its log says why.";
      reject(new FluxfloorError("unavailable", `The ${name} service did not start: ${cause}`));
    });
  }).finally(() => abandon.removeEventListener("abort", kill));
}
