// A visit as the method defines it, with none of the product's short cuts: the wavefront is stepped
// through every frame, each step is propagated, and each pixel's photons are counted.
import {
  type Photons,
  type Plan,
  rollsOf,
  type Terms,
  type VisitFrame,
} from "@fluxfloor/contracts";
import { type Matrix, matrixOf, row } from "@fluxfloor/linalg";
import { scoreVisit } from "../../src/detectors/visit/score.ts";
import { emptyTerms, type Loader, type Program, termColumn } from "../../src/index.ts";
import { aberrationsOf, opticsOf } from "../../src/instrument/optics.ts";
import { poisson } from "../../src/math/random/poisson.ts";
import { RandomStream } from "../../src/math/random/stream.ts";
import type { Clock } from "../../src/sources/clocks.ts";
import { loadedModes } from "../../src/sources/noise.ts";
import { partsOf } from "../../src/sources/parts.ts";
import { everyCompanion, sinkFor } from "../../src/sweep/score.ts";

interface Prepared {
  plan: Plan;
  program: Program;
  sources: Loader;
}

/** Gives each mode's u at rising times. */
function history(
  { timescaleHours = 1, rampHours, per }: Clock,
  count: number,
  stream: RandomStream,
) {
  const draw = () => Float64Array.from({ length: count }, () => stream.normal());
  const states = new Map();
  const u = draw();
  let last = 0;
  return (time: number, { star, rollDeg }: VisitFrame): Float64Array => {
    if (rampHours) return u.map((each) => (each * time) / rampHours);
    if (per) {
      const state = per === "roll" && star === "target" ? rollDeg : star;
      if (!states.has(state)) states.set(state, draw());
      return states.get(state);
    }
    const kept = Math.exp((last - time) / timescaleHours);
    const fresh = Math.sqrt(1 - kept ** 2);
    for (let j = 0; j < count; j++) u[j] = kept * u[j] + fresh * stream.normal();
    last = time;
    return u;
  };
}

/**
 * For a prepared sweep with a visit and Gaussian phase errors. Each call of the result makes a new
 * visit, and gives its sensor's readings and `expose(fluxRatio)`, which counts its photons.
 */
export function steppedVisits({ plan, program, sources }: Prepared, stepsPerFrame = 8) {
  const { visit, pixels, rollPsfs, exozodi, telemetry } = program;
  const instrument = sources.instrument(plan.spec.instrument);
  const parts = partsOf(plan.spec.noise, visit, loadedModes(instrument, sources));
  const { modes } = instrument;
  const perNm = aberrationsOf("phase", Array(modes).fill(1));
  const optics = opticsOf(instrument, pixels, perNm);
  const [count, rolls] = [pixels.length, rollsOf(visit)];
  const stream = new RandomStream(plan.spec.seed, 0, "toy");

  function addIntensity(nm: Float64Array, light: Float64Array) {
    for (const { field, sensitivity } of optics) {
      const [slopeRe, slopeIm] = [sensitivity.re.data, sensitivity.im.data];
      for (let p = 0; p < count; p++) {
        let re = field.re.data[p];
        let im = field.im.data[p];
        for (let j = 0; j < modes; j++) {
          re += nm[j] * slopeRe[j * count + p];
          im += nm[j] * slopeIm[j * count + p];
        }
        light[p] += (re * re + im * im) / stepsPerFrame;
      }
    }
  }

  return () => {
    const histories = parts.map(({ clock, aberrations }) =>
      history(clock, aberrations.length, stream),
    );
    const readings: number[] = [];
    const starlight = visit.map((frame) => {
      const [light, meanNm] = [new Float64Array(count), new Float64Array(modes)];
      for (let step = 0.5; step < stepsPerFrame; step++) {
        const nm = new Float64Array(modes);
        parts.forEach(({ aberrations }, i) => {
          const u = histories[i](
            (frame.startHours ?? 0) + (step * frame.hours) / stepsPerFrame,
            frame,
          );
          for (let j = 0; j < u.length; j++) nm[aberrations[j].mode] += aberrations[j].size * u[j];
        });
        for (let j = 0; j < modes; j++) meanNm[j] += nm[j] / stepsPerFrame;
        addIntensity(nm, light);
      }
      const { modes: sensed = [], errorNm = 0 } = telemetry ?? {};
      for (const j of sensed) {
        readings.push(meanNm[j - 1] + (errorNm / Math.sqrt(frame.hours)) * stream.normal());
      }
      return light;
    });
    const expose = (fluxRatio: number) => {
      const frames = matrixOf(visit.length, count, new Float64Array(visit.length * count));
      visit.forEach(({ star, rollDeg, photons }, t) => {
        const { peakPerFrame, backgroundPerFrame, readNoise, excessNoise = 1 } = photons as Photons;
        const [peak, events, frame] = [peakPerFrame / 1e9, excessNoise ** 2, row(frames, t)];
        const psf = star === "target" ? rollPsfs[rolls.indexOf(rollDeg)].data : null;
        for (let p = 0; p < count; p++) {
          const background = backgroundPerFrame + (psf ? peak * exozodi[p] : 0);
          const light = starlight[t][p] + (psf ? fluxRatio * psf[p] : 0);
          const counts = events * poisson(stream, (peak * light + background) / events);
          frame[p] = (counts + readNoise * stream.normal() - background) / peak;
        }
      });
      return frames;
    };
    const sensed =
      telemetry && matrixOf(visit.length, telemetry.modes.length, Float64Array.from(readings));
    return { expose, sensed };
  };
}

/**
 * The TPR of each cell on stepped visits, with the first companion injected
 * at that cell's flux ratio. The sweep has one companion.
 */
export function steppedTprs(
  prepared: Prepared,
  fluxRatios: number[],
  { datasets = 1000, stepsPerFrame = 8 } = {},
) {
  const { program, plan } = prepared;
  const steps = program.inVisit?.steps ?? [];
  const next = steppedVisits(prepared, stepsPerFrame);
  const shape = { cells: program.cells, width: program.setWidth };
  const [without, ...injected] = [0, ...fluxRatios].map(() => emptyTerms(shape, datasets));
  for (let d = 0; d < datasets; d++) {
    const { expose, sensed } = next();
    const score = (frames: Matrix, terms: Terms, index: number) => {
      const sink = sinkFor(program.detectors[index], everyCompanion(program, terms), d);
      scoreVisit(steps[index], { frames, sensed }, [0, 1], sink);
    };
    const bare = expose(0);
    program.detectors.forEach(({ firstCell, cutoffs }, index) => {
      score(bare, without, index);
      for (let cell = firstCell; cell < firstCell + cutoffs; cell++)
        score(expose(fluxRatios[cell]), injected[cell], index);
    });
  }
  return fluxRatios.map((fluxRatio, cell) => {
    const [nulls, statistics] = [without, injected[cell]].map((terms) => {
      const b = termColumn(terms, cell, 1);
      return termColumn(terms, cell, 0).map((a, d) => 2 * a - fluxRatio * b[d]);
    });
    const threshold = nulls.sort()[datasets - 1 - Math.floor(plan.spec.target.fpr * datasets)];
    return statistics.filter((statistic) => statistic > threshold).length / datasets;
  });
}
