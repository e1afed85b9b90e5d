import type { Position } from "@fluxfloor/contracts";
import { formatPosition, type Place } from "@fluxfloor/report/numbers";
import { type ReactNode, useMemo } from "react";
import { remember, useAddress } from "../address.ts";
import { Choice } from "./labelled.tsx";

export function positionKey({ separation, angleDeg }: Position): string {
  return `${separation}_${angleDeg}`;
}

/** The position that the URL names, or else the first. It stays one object while it is the same. */
export function usePosition(positions: Place[]): Place {
  const wanted = useAddress().query.get("at");
  const { separation, separationMas, angleDeg } =
    positions.find((position) => positionKey(position) === wanted) ?? positions[0];
  return useMemo(
    () => ({ separation, separationMas, angleDeg }),
    [separation, separationMas, angleDeg],
  );
}

export function PositionChoice({ positions }: { positions: Place[] }): ReactNode {
  const position = usePosition(positions);
  const options = new Map(positions.map((other) => [positionKey(other), formatPosition(other)]));
  if (options.size < 2) return null;
  return (
    <Choice
      label="Position"
      wide={position.separationMas !== undefined}
      value={positionKey(position)}
      options={[...options]}
      onChange={(at) => remember({ at })}
    />
  );
}
