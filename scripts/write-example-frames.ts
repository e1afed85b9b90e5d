// Makes the frames of examples/*.observation.yaml: npx tsx scripts/write-example-frames.ts
import { writeFileSync } from "node:fs";
import { toyObservation } from "@fluxfloor/detection/toy-observation";
import { writeFits } from "@fluxfloor/formats";

const { files } = toyObservation({
  frames: 4,
  rollDeg: 26,
  companions: [
    { separation: 4, angleDeg: 130, fluxRatio: 3e-9 },
    { separation: 6, angleDeg: 310, fluxRatio: 1.8e-9 },
  ],
});
const turning = toyObservation({
  outerLambdaD: 6,
  rollsDeg: Array.from({ length: 12 }, (_, frame) => 6 * frame),
  companions: [{ separation: 4.5, angleDeg: 150, fluxRatio: 6e-9 }],
}).files.science;
for (const [name, array] of Object.entries({ ...files, turning })) {
  const file = new URL(`../examples/frames/${name}.fits`, import.meta.url);
  writeFileSync(file, writeFits([{ array }]));
}
