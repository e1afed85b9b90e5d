import type { Position } from "@fluxfloor/contracts";
import type { Recipe } from "./schema.ts";

/** Group by group, and within a group all the angles of one separation before the next. */
export function psfPositions(groups: Recipe["psfs"]): Position[] {
  return groups.flatMap(({ separationsLambdaD, anglesDeg }) =>
    separationsLambdaD.flatMap((separation) =>
      anglesDeg.map((angleDeg) => ({ separation, angleDeg })),
    ),
  );
}
