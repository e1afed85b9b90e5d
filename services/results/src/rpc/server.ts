import { createHash, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { FluxfloorError, messageOf, toProblem } from "@fluxfloor/contracts";
import {
  MESSAGE_LIMITS,
  type Method,
  type RequestOf,
  type ResponseOf,
  ResultsService,
  toStatus,
} from "@fluxfloor/contracts/rpc";
import { type Logger, requireSetting, type Settings, serverCredentials } from "@fluxfloor/runtime";
import {
  Server,
  type ServerDuplexStream,
  type StatusObject,
  type sendUnaryData,
} from "@grpc/grpc-js";
import { explain } from "../database/errors.ts";
import type { Metrics } from "../metrics.ts";

type Input<M extends Method> = ResultsService[M]["requestStream"] extends true
  ? AsyncIterable<RequestOf<M>>
  : RequestOf<M>;
type Output<M extends Method> = ResultsService[M]["responseStream"] extends true
  ? AsyncIterable<ResponseOf<M>>
  : Promise<ResponseOf<M>>;

/** Each call as a plain function, with streams as async iterables. */
export type Handlers = { [M in Method]: (input: Input<M>) => Output<M> };

/** Whichever of the three kinds of call it is. */
type Call = ServerDuplexStream<unknown, unknown> & { request?: unknown };

function digestOf(text: unknown): Buffer {
  return createHash("sha256").update(String(text)).digest();
}

async function send(call: Call, parts: AsyncIterable<unknown>): Promise<void> {
  const cancelled = new AbortController();
  call.once("cancelled", () => cancelled.abort());
  for await (const part of parts) {
    if (call.cancelled) return;
    if (!call.write(part)) await once(call, "drain", { signal: cancelled.signal });
  }
  call.end();
}

export function createServer(
  handlers: Handlers,
  settings: Settings,
  metrics: Metrics,
  log: Logger,
): Server {
  const expected = digestOf(`Bearer ${requireSetting(settings, "serviceToken")}`);

  function failure(method: Method, call: Call, thrown: unknown): StatusObject {
    const err = explain(thrown);
    const { code, status } = toProblem(err);
    if (!call.cancelled) {
      metrics.callFailures.inc({ method, code });
      const level =
        code === "internal" ? "error" : status >= 500 || status === 401 ? "warn" : "debug";
      log[level]({ err, method }, "call failed");
    }
    return toStatus(err);
  }

  async function serve(method: Method, call: Call, reply?: sendUnaryData<unknown>): Promise<void> {
    const stopTimer = metrics.callSeconds.startTimer({ method });
    try {
      if (!timingSafeEqual(digestOf(call.metadata.get("authorization")[0]), expected)) {
        const cause = "The results service has another FLUXFLOOR_SERVICE_TOKEN than its caller.";
        throw new FluxfloorError("unauthorized", cause);
      }
      const input = ResultsService[method].requestStream
        ? call.iterator({ destroyOnReturn: false })
        : call.request;
      const output = handlers[method](input as never);
      if (reply) reply(null, await output);
      else await send(call, output as AsyncIterable<unknown>);
    } catch (error) {
      const status = failure(method, call, error);
      if (reply) reply(status);
      else call.emit("error", status);
    }
    stopTimer();
  }

  const server = new Server({
    ...MESSAGE_LIMITS,
    // A client looks the name up again only when a connection ends. Calls in progress go on.
    "grpc.max_connection_age_ms": 1000 * settings.connectionAgeSeconds,
    "grpc.enable_channelz": 0,
    "grpc-node.flow_control_window": 4 << 20,
  });
  const methods = Object.keys(ResultsService) as Method[];
  server.addService(
    ResultsService,
    Object.fromEntries(methods.map((method) => [method, serve.bind(null, method)])),
  );
  return server;
}

/** Gives the port. */
export function listen(server: Server, settings: Settings): Promise<number> {
  const credentials = serverCredentials(settings);
  return new Promise((resolve, reject) => {
    server.bindAsync(settings.resultsListen, credentials, (error, port) => {
      if (!error) return resolve(port);
      reject(
        new FluxfloorError("invalid-settings", `FLUXFLOOR_RESULTS_LISTEN: ${messageOf(error)}`),
      );
    });
  });
}
