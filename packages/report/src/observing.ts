import { type Photons, type SweepDocument, TELESCOPES, type Telescope } from "@fluxfloor/contracts";
import { formatDuration, formatNumber } from "./numbers.ts";
import { describeHours, describeVisit } from "./visit/words.ts";

function describeTelescope({ preset, ...values }: Telescope, masPerLambdaD: number): string {
  const changed = Object.entries(values)
    .filter(([field, value]) => value !== (preset && TELESCOPES[preset][field as keyof Telescope]))
    .map(([field, value]) => `${field} ${formatNumber(value, 6)}`);
  const name = [preset, changed.join(", ")].filter(Boolean).join(" with ");
  return `${name}; λ/D is ${formatNumber(masPerLambdaD, 4)} mas`;
}

function describePhotons(photons: Photons): string {
  const { peakPerFrame, backgroundPerFrame, readNoise, excessNoise = 1 } = photons;
  return [
    `${formatNumber(peakPerFrame)} a frame at the star's peak`,
    backgroundPerFrame > 0 && `background ${formatNumber(backgroundPerFrame)} a pixel`,
    readNoise > 0 && `read noise ${formatNumber(readNoise)}`,
    excessNoise > 1 && `excess noise factor ${formatNumber(excessNoise)}`,
  ]
    .filter(Boolean)
    .join("; ");
}

/** What a sweep's noise, telescope and exposure come to, as labelled lines. */
export function observingFacts({ spec, derived }: SweepDocument): [label: string, text: string][] {
  const { telescope, exposure, rollDeg, framesPerDataset } = spec;
  const { totalRmsNm, masPerLambdaD, photons, visit } = derived;
  const zodis = exposure?.zodis ? ` with ${formatNumber(exposure.zodis)} zodis of dust` : "";
  const frames =
    exposure && !visit
      ? `, in frames of ${formatDuration((3600 * exposure.hours) / framesPerDataset)}`
      : "";
  const facts: [string, unknown][] = [
    ["RMS without overall piston", totalRmsNm !== null && `${formatNumber(totalRmsNm)} nm`],
    ["Telescope", telescope && masPerLambdaD && describeTelescope(telescope, masPerLambdaD)],
    [
      "Exposure",
      exposure &&
        `${formatNumber(exposure.hours, 6)} h on a star of magnitude ${formatNumber(exposure.starMagnitude, 6)}${zodis}${frames}`,
    ],
    ["Visit", spec.visit && visit && describeVisit(spec.visit, visit)],
    ["Time", visit && describeHours(visit)],
    [
      visit ? "Photons of the first frame on target" : "Photons",
      photons && describePhotons(photons),
    ],
    ["Rolls", rollDeg && `two, ${formatNumber(rollDeg, 6)}° apart`],
  ];
  return facts.filter((fact): fact is [string, string] => typeof fact[1] === "string");
}
