import { createRegistry } from "@fluxfloor/runtime";
import { Counter, Gauge, Histogram, type Registry } from "prom-client";

export interface Metrics {
  registry: Registry;
  callSeconds: Histogram<"method">;
  callFailures: Counter<"method" | "code">;
  batches: Counter<"state">;
  aggregationSeconds: Histogram<"kind">;
  evictedBlobs: Counter;
  sweeps: Gauge<"status">;
  storageFull: Gauge;
}

export function createMetrics(): Metrics {
  const registry = createRegistry();
  const registers = [registry];
  const buckets = [0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100];
  return {
    registry,
    callSeconds: new Histogram({
      name: "fluxfloor_results_call_seconds",
      help: "Time to answer a gRPC call",
      labelNames: ["method"],
      buckets,
      registers,
    }),
    callFailures: new Counter({
      name: "fluxfloor_results_call_failures_total",
      help: "gRPC calls that failed, by error code",
      labelNames: ["method", "code"],
      registers,
    }),
    batches: new Counter({
      name: "fluxfloor_results_batches_total",
      help: "Batches delivered: stored, duplicate or dropped",
      labelNames: ["state"],
      registers,
    }),
    aggregationSeconds: new Histogram({
      name: "fluxfloor_results_aggregation_seconds",
      help: "Time to turn a sweep's terms into provisional or final limits and rates",
      labelNames: ["kind"],
      buckets,
      registers,
    }),
    evictedBlobs: new Counter({
      name: "fluxfloor_results_evicted_blobs_total",
      help: "Artifacts and analyses deleted for lack of use",
      registers,
    }),
    storageFull: new Gauge({
      name: "fluxfloor_results_storage_full",
      help: "1 while the store takes no terms, for lack of room",
      registers,
    }),
    sweeps: new Gauge({
      name: "fluxfloor_results_sweeps",
      help: "Sweeps in the store",
      labelNames: ["status"],
      registers,
    }),
  };
}
