import { workerData } from "node:worker_threads";
import { planStudy } from "@fluxfloor/detection/studies";
import { answerWith } from "../threads.ts";

await answerWith(() => planStudy(...(workerData as Parameters<typeof planStudy>)));
