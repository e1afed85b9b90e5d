import { readFileSync } from "node:fs";
import { answerWith } from "../threads.ts";
import { PARSERS, type ThreadInput } from "../uploads/parsers.ts";

answerWith(({ kind, descriptor, options, ...context }: ThreadInput) =>
  PARSERS[kind](readFileSync(descriptor), context, options as never),
);
