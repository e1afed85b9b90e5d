import { readFileSync } from "node:fs";
import { workerData } from "node:worker_threads";
import { answerWith } from "../threads.ts";
import { PARSERS, type ThreadInput } from "../uploads/parsers.ts";

const { kind, descriptor, options, ...context }: ThreadInput = workerData;
await answerWith(() => PARSERS[kind](readFileSync(descriptor), context, options as never));
