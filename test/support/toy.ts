import type { SweepInput } from "@fluxfloor/contracts";
import { toyInstrument } from "@fluxfloor/detection/toy";
import { exportInstrument } from "@fluxfloor/formats";
import { scratchFile } from "./scratch.ts";

type ToyOptions = Parameters<typeof toyInstrument>[0];

export function toyBytes(options: ToyOptions = {}): Uint8Array {
  return exportInstrument(toyInstrument(options), "npz");
}

/** The path of a new toy.npz. */
export function toyFile(options: ToyOptions = {}): string {
  return scratchFile("toy.npz", toyBytes(options));
}

/** A small sweep on the instrument named toy, with one detector of each kind. */
export function toySweep(changes: Partial<SweepInput> = {}): SweepInput {
  return {
    instrument: "toy",
    noise: { kind: "power-law", amplitudeNm: 1 },
    companions: [{ separation: 2 }],
    datasets: 1000,
    seed: 1,
    detectors: [
      { kind: "raw" },
      { kind: "projection", response: "linear", cutoffs: [0, 2, 5] },
      { kind: "covariance" },
    ],
    ...changes,
  };
}

export async function uploadToy(
  url: string,
  name = "toy",
  options: ToyOptions = {},
): Promise<void> {
  const response = await fetch(`${url}/v1/instruments?${new URLSearchParams({ name })}`, {
    method: "POST",
    body: toyBytes(options) as BodyInit,
  });
  if (!response.ok) throw new Error(`The upload failed: ${await response.text()}`);
}
