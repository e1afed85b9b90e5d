import { type Noise, type Pins, parseReference, type Sweep } from "@fluxfloor/contracts";

type Kind = keyof Pins;

/** The sweep with each of its instruments and series named by `rename`. */
export function mapReferences(sweep: Sweep, rename: (kind: Kind, text: string) => string): Sweep {
  const noiseOf = (noise: Noise): Noise =>
    noise.kind === "series" ? { ...noise, series: rename("series", noise.series) } : noise;
  return {
    ...sweep,
    instrument: rename("instruments", sweep.instrument),
    noise: noiseOf(sweep.noise),
    detectors: sweep.detectors?.map((detector) => ({
      ...detector,
      ...(detector.model ? { model: rename("instruments", detector.model) } : {}),
      ...("prior" in detector && detector.prior ? { prior: noiseOf(detector.prior) } : {}),
    })),
  };
}

/** The texts by which the sweep names things of one kind. */
export function referencesIn(sweep: Sweep, wanted: Kind): string[] {
  const texts = new Set<string>();
  mapReferences(sweep, (kind, text) => {
    if (kind === wanted) texts.add(text);
    return text;
  });
  return [...texts];
}

/** The sweep with `name@digest` wherever there is a pin. */
export function pinReferences(sweep: Sweep, pins: Pins): Sweep {
  return mapReferences(sweep, (kind, text) =>
    Object.hasOwn(pins[kind], text) ? `${parseReference(text).name}@${pins[kind][text]}` : text,
  );
}
