import { type Pins, parseReference } from "@fluxfloor/contracts";

/** For `mapReferences`: gives `name@digest` wherever there is a pin. */
export function pinnedBy(pins: Pins): (kind: keyof Pins, text: string) => string {
  return (kind, text) =>
    Object.hasOwn(pins[kind], text) ? `${parseReference(text).name}@${pins[kind][text]}` : text;
}
