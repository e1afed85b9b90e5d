import { readFileSync } from "node:fs";
import { parentPort, workerData } from "node:worker_threads";
import { toProblem } from "@fluxfloor/contracts";
import { PARSERS, type ThreadInput } from "../uploads/parsers.ts";

const { kind, descriptor, options, fileName, maxUnpackedBytes }: ThreadInput = workerData;
try {
  const context = { fileName, maxUnpackedBytes };
  const parsed = await PARSERS[kind](readFileSync(descriptor), context, options as never);
  parentPort?.postMessage({ parsed }, [parsed.bundle.buffer as ArrayBuffer]);
} catch (error) {
  parentPort?.postMessage({ problem: toProblem(error) });
}
