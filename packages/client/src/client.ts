import { type InputRoutes, inputRoutes } from "./inputs.ts";
import { type ObservationRoutes, observationRoutes } from "./observations.ts";
import { type ResultRoutes, resultRoutes } from "./results.ts";
import { type ScheduleRoutes, scheduleRoutes } from "./schedules.ts";
import { type SubmissionRoutes, submissionRoutes } from "./submissions.ts";
import { type ClientOptions, createTransport, type Documents } from "./transport.ts";

/** Every refusal, and every failure of the network, is thrown as a FluxfloorError. */
export interface Client
  extends SubmissionRoutes,
    ObservationRoutes,
    ResultRoutes,
    InputRoutes,
    ScheduleRoutes {
  /** Resolves if the server and all that it needs are up. */
  checkReady(): Promise<void>;
  /** The same client, with its remembered ETags, under another abort signal. */
  withSignal(signal: AbortSignal): Client;
}

function assemble(options: ClientOptions, documents: Documents): Client {
  const transport = createTransport(options, documents);
  return {
    ...submissionRoutes(transport, options.signal),
    ...observationRoutes(transport),
    ...resultRoutes(transport),
    ...inputRoutes(transport),
    ...scheduleRoutes(transport),
    checkReady: async () => void (await transport.bytes({ path: ["readyz"] })),
    withSignal: (signal) => assemble({ ...options, signal }, documents),
  };
}

export function createClient(options: ClientOptions): Client {
  return assemble(options, new Map());
}
