import { mapReferences, type Pins, parseReference, type Sweep } from "@fluxfloor/contracts";

/** The sweep with `name@digest` wherever there is a pin. */
export function pinReferences(sweep: Sweep, pins: Pins): Sweep {
  return mapReferences(sweep, (kind, text) =>
    Object.hasOwn(pins[kind], text) ? `${parseReference(text).name}@${pins[kind][text]}` : text,
  );
}
