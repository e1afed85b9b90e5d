import type { Part } from "../part.ts";
import { calibrationOf, DRIFT_NM, faultsOf, simulatedVisits } from "../simulated-visits.ts";

const VISITS = 200;

export const cleanVisits: Part = async () => {
  const visits = simulatedVisits(DRIFT_NM.speckles);
  return Object.entries({ "no planet": 0, "a bright planet": 300 }).flatMap(
    ([name, brightness]) => {
      const { warned, alarmed } = faultsOf(visits, VISITS, brightness);
      return [
        {
          measure: `Of ${VISITS} clean visits with ${name}: those with a warning`,
          value: warned.length,
          atMost: 4,
          detail: warned.join(", "),
        },
        { measure: "  with a false candidate under 0.01", value: alarmed, atMost: 6 },
      ];
    },
  );
};

export const visitErrors: Part = async () =>
  Object.entries(DRIFT_NM).flatMap(([noise, totalRmsNm]) => {
    const { flux, error, limit } = calibrationOf(simulatedVisits(totalRmsNm), VISITS / 2, 3);
    // A sweep's threshold also allows for visits with worse speckles than the one observed.
    const goal = noise === "photons" ? { atLeast: 0.75, atMost: 1.25 } : {};
    return [
      {
        measure: `Stated flux error ÷ the scatter, where ${noise} dominate`,
        value: error,
        atLeast: 0.8,
        atMost: 1.2,
      },
      { measure: "  flux ratio ÷ the truth", value: flux, atLeast: 0.95, atMost: 1.05 },
      { measure: "  limit ÷ the sweep's", value: limit, ...goal },
    ];
  });
