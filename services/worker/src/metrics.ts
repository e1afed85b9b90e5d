import { Counter, Histogram, type Registry } from "prom-client";

export interface Metrics {
  jobSeconds: Histogram<"kind">;
  kernelSeconds: Counter;
  failures: Counter<"kind" | "code">;
  cacheRequests: Counter<"result">;
  artifacts: Counter<"outcome">;
}

export function createMetrics(registry: Registry): Metrics {
  const registers = [registry];
  return {
    jobSeconds: new Histogram({
      name: "fluxfloor_job_seconds",
      help: "The wall time of finished jobs, fetching and storing included",
      labelNames: ["kind"],
      buckets: [0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1000, 3000],
      registers,
    }),
    kernelSeconds: new Counter({
      name: "fluxfloor_kernel_seconds_total",
      help: "The time that batches spent in the numerical kernel, as a mean over the threads",
      registers,
    }),
    failures: new Counter({
      name: "fluxfloor_job_failures_total",
      help: "Attempts at a job that ended in an error",
      labelNames: ["kind", "code"],
      registers,
    }),
    cacheRequests: new Counter({
      name: "fluxfloor_cache_requests_total",
      help: "Look-ups in the disk cache: hit, miss, or a hit that proved damaged",
      labelNames: ["result"],
      registers,
    }),
    artifacts: new Counter({
      name: "fluxfloor_artifacts_total",
      help: "Artifacts that this worker built, or found in the store",
      labelNames: ["outcome"],
      registers,
    }),
  };
}
