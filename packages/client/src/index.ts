export { type Client, createClient } from "./client.ts";
export type { InstrumentImages } from "./inputs.ts";
export { allItems } from "./pages.ts";
export { pause } from "./pause.ts";
export { isUnreachable } from "./problem.ts";
export type { CellQuery } from "./results.ts";
export type { Life, Submission, SubmissionKind } from "./submissions.ts";
export type { ClientOptions, Upload } from "./transport.ts";
export type { WaitOptions } from "./wait.ts";
