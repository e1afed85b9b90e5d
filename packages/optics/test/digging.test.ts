import { summariseInstrument } from "@fluxfloor/formats";
import { dot, tabulate } from "@fluxfloor/linalg";
import { expect, test } from "vitest";
import { assemble } from "../src/coronagraph.ts";
import { minimise, type Objective } from "../src/digging/lbfgs.ts";
import { logContrast } from "../src/digging/log-contrast.ts";
import { buildInstrument, type Progress } from "../src/index.ts";
import { noFiles } from "../src/recipe/image.ts";
import { ACTUATORS, errorOf, roughCommands, smallDesign, smallRecipe } from "./fixtures.ts";

test.each([0, 1])("the gradient by mirror %i matches finite differences", (mirror) => {
  const misalignment = { maskOffsetLambdaD: { x: 0.2, y: -0.1 }, lyotOffsetD: { y: 0.03 } };
  const coronagraph = assemble(smallDesign({ misalignment }));
  const { gradient } = logContrast(coronagraph, roughCommands());
  const directions = [
    tabulate(ACTUATORS, ACTUATORS, (i, j) => Number(i === 3 && j === 8)),
    tabulate(ACTUATORS, ACTUATORS, (i, j) => Math.cos(i * i + 3 * j)),
  ];
  for (const { data: direction } of directions) {
    const valueAt = (stepNm: number): number => {
      const commands = roughCommands();
      commands[mirror].data = commands[mirror].data.map((nm, i) => nm + stepNm * direction[i]);
      return logContrast(coronagraph, commands).value;
    };
    const slope = (valueAt(1e-3) - valueAt(-1e-3)) / 2e-3;
    expect(dot(gradient[mirror].data, direction) / slope).toBeCloseTo(1, 6);
  }
});

test("the minimiser finds the foot of Rosenbrock's valley, and ends there", () => {
  const valley: Objective = (point) => {
    const [x, y] = point;
    const gradient = Float64Array.of(2 * (x - 1) - 400 * x * (y - x * x), 200 * (y - x * x));
    return { point, value: (1 - x) ** 2 + 100 * (y - x * x) ** 2, gradient };
  };
  const [best] = [...minimise(valley, Float64Array.of(-1.2, 1))].sort((a, b) => a.value - b.value);
  expect(best.point[0]).toBeCloseTo(1, 8);
  expect(best.point[1]).toBeCloseTo(1, 8);
});

test("a dig reaches its contrast, and reports each stage", () => {
  const events: Progress[] = [];
  const { instrument } = buildInstrument(
    smallRecipe({ commands: undefined, dig: { contrast: 1e-6 } }),
    { readFile: noFiles, onProgress: (event) => events.push(event) },
  );
  const { meanContrast } = summariseInstrument(instrument);
  const contrasts = events.flatMap(({ contrast }) => contrast ?? []);
  expect(contrasts[0]).toBeGreaterThan(1e-5);
  expect(contrasts).toEqual(contrasts.toSorted((a, b) => b - a));
  expect(meanContrast).toBeLessThanOrEqual(1e-6);
  expect(meanContrast / Math.min(...contrasts)).toBeCloseTo(1, 10);
  expect([...new Set(events.map(({ stage }) => stage))]).toEqual(["dig", "sensitivities", "psfs"]);
  expect(events.at(-1)).toEqual({ stage: "psfs", done: 2, total: 2 });
});

test("a dig that falls short says how far it got, and gives no instrument", () => {
  const recipe = smallRecipe({ dig: { contrast: 1e-12, maxEvaluations: 5 } });
  const error = errorOf(() => buildInstrument(recipe, { readFile: noFiles }));
  expect(error.code).toBe("numerical-failure");
  expect(error.message).toMatch(/^dig.contrast: the dig reached \S+ in 5 evaluations.*Raise/);
});
