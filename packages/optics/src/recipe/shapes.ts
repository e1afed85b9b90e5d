import type { FieldError } from "@fluxfloor/contracts";
import { scaleOffset } from "../fields/window.ts";
import type { Annulus, Ellipse } from "../planes/aperture.ts";
import type { Recipe } from "./schema.ts";

type Drawn = Extract<Recipe["lyotStop"], { kind: "annulus" }>;

function strutsOf({ struts, beamDiameter }: Drawn, pupil: Recipe["pupil"]): Annulus["struts"] {
  if (struts === "pupil") return pupil.kind === "annulus" ? strutsOf(pupil, pupil) : [];
  return struts.map(({ from, to }) => ({
    from: scaleOffset(from, 1 / beamDiameter),
    to: scaleOffset(to, 1 / beamDiameter),
  }));
}

/** The shape in units of D. */
export function annulusOf(shape: Drawn, pupil: Recipe["pupil"]): Annulus {
  const ellipse = (radius: number | Ellipse): Ellipse =>
    scaleOffset(
      typeof radius === "number" ? { x: radius, y: radius } : radius,
      1 / shape.beamDiameter,
    );
  return {
    outerRadius: ellipse(shape.outerRadius),
    innerRadius: ellipse(shape.innerRadius),
    strutWidth: (shape.strutWidth ?? 0) / shape.beamDiameter,
    struts: strutsOf(shape, pupil),
  };
}

export function* shapeConflicts(recipe: Recipe): Generator<FieldError> {
  const { pupil, beam } = recipe;
  for (const plane of ["pupil", "lyotStop"] as const) {
    const shape = recipe[plane];
    if (shape.kind !== "annulus") continue;
    const { outerRadius, innerRadius, struts } = annulusOf(shape, pupil);
    const across = 2 * Math.max(outerRadius.x, outerRadius.y);
    if (across * beam.diameterPixels > beam.gridPixels) {
      yield {
        path: `${plane}.outerRadius`,
        message: `makes it ${across.toPrecision(3)} D across, which is wider than the grid. Set beamDiameter to D in the unit of the radius.`,
      };
    }
    if (innerRadius.x >= outerRadius.x || innerRadius.y >= outerRadius.y) {
      yield { path: `${plane}.innerRadius`, message: "must be less than outerRadius." };
    }
    if (shape.struts === "pupil" && struts.length === 0) {
      const message = "the pupil lists no struts to follow. List them here, or remove this field.";
      yield { path: `${plane}.struts`, message };
    } else if (struts.length > 0 && shape.strutWidth === undefined) {
      yield { path: `${plane}.strutWidth`, message: "is required where there are struts." };
    }
  }
}
