import { planStudy } from "@fluxfloor/detection/studies";
import { answerWith } from "../threads.ts";

answerWith((inputs: Parameters<typeof planStudy>) => planStudy(...inputs));
