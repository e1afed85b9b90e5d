import { Readable, type Writable } from "node:stream";
import {
  fromStatus,
  MESSAGE_LIMITS,
  type Method,
  type RequestOf,
  type ResponseOf,
  ResultsService,
  type Wire,
} from "@fluxfloor/contracts/rpc";
import { Client, Metadata, type MethodDefinition, type ServiceError } from "@grpc/grpc-js";
import { joinJson } from "../json-pieces.ts";
import { requireSetting, type Settings } from "../settings.ts";
import { channelCredentials } from "../tls.ts";

/** The longest that a call may take while the store shows signs of life. */
const DEADLINE_MS = 600_000;

/** The calls of the results service as promises, which fail with coded errors. */
export interface Channel {
  ping(): Promise<void>;
  call<M extends Method>(method: M, request: RequestOf<M>): Promise<ResponseOf<M>>;
  upload<M extends Method>(method: M, parts: Iterable<RequestOf<M>>): Promise<ResponseOf<M>>;
  download<M extends Method>(
    method: M,
    request: RequestOf<M>,
    take: (part: ResponseOf<M>) => void,
  ): Promise<void>;
  close(): void;
}

type Settle<T> = (error: ServiceError | null, value?: T) => void;
type Begin<T> = (settle: Settle<T>, options: { deadline: number }) => { cancel(): void };

function definitionOf<M extends Method>(method: M): MethodDefinition<RequestOf<M>, ResponseOf<M>> {
  return ResultsService[method] as never;
}

export function openChannel(settings: Settings): Channel {
  // A call waits for a connection until its first ping fails, which bridges a reconnection.
  const metadata = new Metadata({ waitForReady: true });
  const impatient = new Metadata();
  impatient.set("authorization", `Bearer ${requireSetting(settings, "serviceToken")}`);
  metadata.merge(impatient);
  const client = new Client(settings.resultsAddress, channelCredentials(settings), {
    ...MESSAGE_LIMITS,
    "grpc.initial_reconnect_backoff_ms": 50,
    "grpc.max_reconnect_backoff_ms": 400,
    "grpc.dns_min_time_between_resolutions_ms": 1000,
    "grpc.keepalive_time_ms": 20_000,
    "grpc.enable_http_proxy": 0,
    // Over every address that the name has. A call that meets a connection's end is sent again.
    "grpc.service_config": JSON.stringify({ loadBalancingConfig: [{ round_robin: {} }] }),
    "grpc.enable_channelz": 0,
    "grpc-node.flow_control_window": 4 << 20,
  });
  const patienceMs = settings.dependencyTimeoutSeconds * 1000;

  function unary<M extends Method>(
    method: M,
    request: RequestOf<M>,
    headers: Metadata = metadata,
  ): Begin<ResponseOf<M>> {
    const { path, requestSerialize: write, responseDeserialize: read } = definitionOf(method);
    return (settle, options) =>
      client.makeUnaryRequest(path, write, read, request, headers, options, settle);
  }

  function ping(): Promise<void> {
    return new Promise((resolve, reject) => {
      const deadline = Date.now() + 0.75 * patienceMs;
      unary(
        "ping",
        {},
        impatient,
      )((error) => (error ? reject(fromStatus(error)) : resolve()), { deadline });
    });
  }

  /** A slow call goes on while pings succeed, so a large answer is told from a frozen store. */
  function watch<T>(begin: Begin<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      let settled = false;
      const settle: Settle<T> = (error, value) => {
        settled = true;
        clearTimeout(timer);
        if (error) reject(fromStatus(error));
        else resolve(value as T);
      };
      const call = begin(settle, { deadline: Date.now() + DEADLINE_MS });
      const timer = setTimeout(async () => {
        try {
          await ping();
          if (!settled) timer.refresh();
        } catch (error) {
          reject(error);
          call.cancel();
        }
      }, 0.25 * patienceMs);
    });
  }

  return {
    ping,
    call: (method, request) => watch(unary(method, request)),
    upload: (method, parts) =>
      watch((settle, options) => {
        const { path, requestSerialize: write, responseDeserialize: read } = definitionOf(method);
        const call = client.makeClientStreamRequest(path, write, read, metadata, options, settle);
        // The call's status reports the same failure as a write does.
        Readable.from(parts).pipe<Writable>(call.on("error", () => {}));
        return call;
      }),
    download: (method, request, take) =>
      watch((settle, options) => {
        const { path, requestSerialize: write, responseDeserialize: read } = definitionOf(method);
        return client
          .makeServerStreamRequest(path, write, read, request, metadata, options)
          .on("data", take)
          .on("error", settle)
          .on("end", () => settle(null));
      }),
    close: () => client.close(),
  };
}

/** A document that arrives as a stream of chunks. */
export async function downloadJson<M extends Method, T>(
  channel: Channel,
  method: M,
  request: RequestOf<M>,
): Promise<T> {
  const document = joinJson<T>();
  await channel.download(method, request, (part) => {
    const { data, itemsOf } = part as Wire.Chunk;
    document.add(data, itemsOf);
  });
  return document.finish();
}

/** A document that arrives in one message. */
export async function callJson<M extends Method, T>(
  channel: Channel,
  method: M,
  request: RequestOf<M>,
): Promise<T> {
  return JSON.parse(((await channel.call(method, request)) as { json: string }).json);
}
