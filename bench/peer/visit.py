"""The other side of the benchmark of visits, as a careful NumPy user would write it.

    python3 visit.py INSTRUMENT.npz SWEEP.json

It prints the limits, and the seconds spent preparing and simulating, as JSON. It sums the parts of
the wavefront error before it propagates them, works in single precision on every core, and counts
every pixel's photons (docs/visits.md). It knows what the benchmark needs and no more: one
companion, roman-band-1, parts that wander or change with the star, and raw or covariance detectors.
"""

import json
import sys
from dataclasses import dataclass
from itertools import combinations
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Fields = dict[str, Any]

# Squares of raw contrasts would underflow in single precision.
PER_BILLION = 1e9
DATASETS_AT_ONCE = 10
FLOOR = 1e-3
LEAST_FLICKER = 1e-3

# roman-band-1, as docs/planning.md gives it.
MAS_PER_LAMBDA_D = 0.206265 * 575 / 2.363
COUNTS_PER_HOUR = 3600 * 5.808e9 * np.pi / 4 * 2.363**2 * 0.3393 * 0.7
PEAK_SHARE = np.pi / 4 * 0.0869
SKY_PER_MAS2 = 0.426 * 10 ** (-0.4 * 23) * 1e-6
CAMERA_PER_MAS2_HOUR = (4.5 + 360 * 0.008) / 21.8**2


@dataclass
class Frames:
    """A visit's table. `peak` and `background` are counts, the first for a part per billion."""

    start: Array
    hours: Array
    on_target: Array
    roll: Array
    peak: Array
    background: Array


@dataclass
class Part:
    """Each mode's σ, the covariance of its frame means, and the flicker of its halo."""

    sigma: Array
    kernel: Array
    flicker: Array


def lay_out(sweep: Fields, sampling: float) -> Frames:
    visit, exposure = sweep["visit"], sweep["exposure"]
    cycle = [{"star": "target", "rollDeg": 0} | step for step in visit["cycle"]]
    per_cycle = sum(step["hours"] for step in cycle if step["star"] == "target")
    repeats = max(1, int(exposure["hours"] / per_cycle + 0.5))
    closes = (cycle[0]["star"], cycle[-1]["star"]) == ("reference", "target")
    steps = cycle * repeats + cycle[:closes]
    on_target = np.array([step["star"] == "target" for step in steps])
    roll = np.array([step["rollDeg"] for step in steps])
    hours = np.array([step["hours"] for step in steps]) * exposure["hours"] / (repeats * per_cycle)
    rolling = visit["rollMinutes"] * (np.diff(roll) != 0)
    gaps = np.where(np.diff(on_target), visit["slewMinutes"], rolling) / 60
    start = np.concatenate([[0], np.cumsum(hours[:-1] + gaps)])
    count = visit["framesPerStep"]
    start = (start[:, None] + np.outer(hours / count, np.arange(count))).ravel()
    hours, on_target, roll = (np.repeat(each, count) for each in (hours / count, on_target, roll))
    magnitude = np.where(on_target, exposure["starMagnitude"], visit["referenceMagnitude"])
    star = hours * COUNTS_PER_HOUR * 10 ** (-0.4 * magnitude)
    per_mas2 = hours * (COUNTS_PER_HOUR * SKY_PER_MAS2 + CAMERA_PER_MAS2_HOUR)
    peak = star * PEAK_SHARE / sampling**2 / PER_BILLION
    background = per_mas2 * (MAS_PER_LAMBDA_D / sampling) ** 2
    return Frames(start, hours, on_target, roll, peak, background)


def variance_of_mean(timescales: Array) -> Array:
    return 2 * (timescales + np.expm1(-timescales)) / timescales**2


def part_of(noise: Fields, frames: Frames, modes: int) -> Part:
    if noise["kind"] == "per-mode":
        sigma = np.zeros(modes)
        sigma[: len(noise["rmsNm"])] = noise["rmsNm"]
    else:
        sigma = np.arange(1.0, modes + 1) ** noise.get("exponent", -2)
        sigma *= noise["totalRmsNm"] / np.sqrt(sigma[1:] @ sigma[1:])
    if "per" in noise:
        same_star = np.equal.outer(frames.on_target, frames.on_target)
        return Part(sigma, same_star.astype(float), np.zeros(len(same_star)))
    start, length = (each / noise["timescaleHours"] for each in (frames.start, frames.hours))
    edge = -np.expm1(-length) / length
    wait = np.maximum(np.subtract.outer(start, start + length), 0)
    earlier = np.tril(np.outer(edge, edge) * np.exp(-wait), -1)
    own = variance_of_mean(length)
    flicker = np.maximum(variance_of_mean(2 * length) - own**2, 0)
    return Part(sigma, earlier + earlier.T + np.diag(own), flicker)


def psf_at(saved: Fields, separation: float, angle_deg: float) -> Array:
    """The nearest PSF of the nearest ring, moved by sinc interpolation."""
    radii, angles = saved["psf_positions"].astype(float).T
    moves = separation * np.exp(1j * np.radians(angle_deg)) - radii * np.exp(
        1j * np.radians(angles)
    )
    nearest = np.lexsort((abs(moves), abs(radii - separation).round(4)))[0]
    move = moves[nearest] * np.mean(saved["pixels_per_lambda_d"])
    down, across = (
        np.sinc(np.subtract.outer(np.arange(size) - shift, np.arange(size)))
        for size, shift in zip(saved["dark_hole"].shape, (move.imag, move.real), strict=True)
    )
    moved = (down @ saved["psfs"][nearest] @ across.T).clip(0)
    return PER_BILLION * moved[saved["dark_hole"] != 0]


def reference_subtraction(frames: Frames, signal: Array) -> Array:
    on_target, on_reference = (frames.hours * on for on in (frames.on_target, ~frames.on_target))
    weights = (on_target / on_target.sum())[:, None] * signal
    return weights - np.outer(on_reference / on_reference.sum(), weights.sum(0))


def speckle_products(field: Array, sensitivity: Array, parts: list[Part]) -> list[list[Array]]:
    """The speckles' covariance as products of a matrix over frames and one over pixels."""
    products, grams = [], []
    for part in parts:
        scaled = (part.sigma[:, None] * sensitivity)[part.sigma > 0]
        linear = 2 * (field.conj() * scaled).real
        products.append([part.kernel, linear.T @ linear])
        # Both products of C with itself are four real ones.
        re, im = np.ascontiguousarray(scaled.real), np.ascontiguousarray(scaled.imag)
        grams.append((re.T @ re, im.T @ im, re.T @ im))
    pairs = [(i, i) for i in range(len(parts))] + list(combinations(range(len(parts)), 2))
    for i, j in pairs:
        real, imaginary, mixed = (a * b for a, b in zip(grams[i], grams[j], strict=True))
        over_frames = parts[i].kernel * parts[j].kernel
        over_frames = over_frames + np.diag(parts[i].flicker) if i == j else 2 * over_frames
        products.append([over_frames, 2 * (real + imaginary + mixed + mixed.T)])
    return products


def matched_filter(frames: Frames, products: list[list[Array]], counting: Array, x: Array) -> Array:
    share = frames.hours / frames.hours.sum()
    squared = (frames.hours * frames.on_target) ** 2
    unit = (squared @ counting / squared.sum()) ** -0.5
    total = sum((share @ np.diag(a) - share @ a @ share) * b for a, b in products)
    patterns = unit[:, None] * np.linalg.eigh(unit[:, None] * total * unit).eigenvectors
    squares = patterns**2
    powers = [
        np.einsum("pk,pk->k", patterns, b @ patterns) + FLOOR * np.diag(b).mean() * squares.sum(0)
        for _, b in products
    ]
    noise = np.tensordot(np.transpose(powers), [a for a, _ in products], 1)
    noise += (counting @ squares).T[:, :, None] * np.eye(len(x))
    amounts = (x @ patterns).T
    solved = np.linalg.solve(noise, np.dstack([amounts, np.ones_like(amounts)]))
    sums = solved.sum(1)
    weights = solved[:, :, 0] - solved[:, :, 1] * (sums[:, :1] / sums[:, 1:])
    return (patterns @ weights).T


class Simulator:
    """Makes a few visits at once, without a companion."""

    def __init__(self, frames: Frames, field: Array, sensitivity: Array, parts: list[Part]) -> None:
        self.parts, self.peak = parts, frames.peak[:, None].astype(np.float32)
        self.field = np.hstack([field.real, field.imag]).astype(np.float32)
        self.sensitivity = np.hstack([sensitivity.real, sensitivity.imag]).astype(np.float32)
        self.background = frames.background[:, None].astype(np.float32)
        self.factors = []
        halo = np.zeros((len(frames.hours), len(field)))
        for part in parts:
            values, vectors = np.linalg.eigh(part.kernel)
            kept = values > 1e-9 * values[-1]
            self.factors.append((vectors[:, kept] * np.sqrt(values[kept])).astype(np.float32))
            drawn = np.sqrt(part.flicker) * (part.flicker.max() > LEAST_FLICKER)
            halo += np.outer(
                1 - np.diag(part.kernel) - drawn, part.sigma**2 @ abs(sensitivity) ** 2
            )
        self.halo = halo.astype(np.float32)

    def light(self, nm: Array, field: Array | float) -> Array:
        modes = nm.shape[-1]
        change = nm.reshape(-1, modes) @ self.sensitivity[:modes]
        change += field
        change *= change
        return change.reshape(*nm.shape[:2], 2, -1).sum(2)

    def counts(self, rng: np.random.Generator) -> Array:
        frames = len(self.peak)
        nm = np.zeros((DATASETS_AT_ONCE, frames, len(self.sensitivity)), np.float32)
        light = np.tile(self.halo, (DATASETS_AT_ONCE, 1, 1))
        for part, factor in zip(self.parts, self.factors, strict=True):
            sigma = np.trim_zeros(part.sigma, "b").astype(np.float32)
            draws = rng.standard_normal((len(nm), factor.shape[1], len(sigma)), np.float32)
            nm[:, :, : len(sigma)] += factor @ draws * sigma
            if part.flicker.max() > LEAST_FLICKER:
                fresh = rng.standard_normal((len(nm), frames, len(sigma)), np.float32)
                light += self.light(fresh * np.outer(part.flicker**0.25, sigma).astype("f4"), 0)
        light += self.light(nm, self.field)
        return rng.poisson(light.clip(0) * self.peak + self.background).astype(np.float32)


def limit_of(nulls: Array, gain: float, spread: Array, target: Fields) -> float:
    """Each dataset passes at the root of null + c·gain + √c·spread = threshold."""
    threshold = np.sort(nulls)[-1 - int(target["fpr"] * len(nulls))]
    roots = (np.sqrt(spread**2 + 4 * gain * (threshold - nulls).clip(0)) - spread) / (2 * gain)
    return float(np.quantile(roots**2, target["tpr"]))


def main(instrument: str, sweep: Fields) -> Fields:
    with np.load(instrument) as file:
        saved = dict(file)
    began = perf_counter()
    inside = saved["dark_hole"] != 0
    field = np.sqrt(PER_BILLION) * saved["field"][inside].astype(complex)
    sensitivity = np.sqrt(PER_BILLION) * saved["sensitivity"][:, inside].astype(complex)
    frames = lay_out(sweep, float(np.mean(saved["pixels_per_lambda_d"])))
    parts = [part_of(noise, frames, len(sensitivity)) for noise in sweep["noise"]["parts"]]
    (companion,) = sweep["companions"]
    separation, angle = companion["separation"], companion.get("angleDeg", 0)
    psfs = {roll: psf_at(saved, separation, angle + roll) for roll in np.unique(frames.roll)}
    signal = np.array([psfs[roll] for roll in frames.roll]) * frames.on_target[:, None]
    peak = frames.peak[:, None]
    light = abs(field) ** 2 + sum(part.sigma**2 for part in parts) @ abs(sensitivity) ** 2
    counting = (light * peak + frames.background[:, None]) / peak**2
    filters = [
        reference_subtraction(frames, signal)
        if detector["kind"] == "raw"
        else matched_filter(frames, speckle_products(field, sensitivity, parts), counting, signal)
        for detector in sweep["detectors"]
    ]
    per_count = np.array([(weights / peak).ravel() for weights in filters], np.float32)
    simulator = Simulator(frames, field, sensitivity, parts)

    prepared = perf_counter()
    rng = np.random.default_rng(sweep["seed"])
    usual = (light * peak + frames.background[:, None]).astype(np.float32)
    blocks = [
        (simulator.counts(rng) - usual).reshape(DATASETS_AT_ONCE, -1) @ per_count.T
        for _ in range(sweep["datasets"] // DATASETS_AT_ONCE)
    ]
    target = sweep.get("target", {"fpr": 0.01, "tpr": 0.9})
    limits = []
    for detector, w, nulls in zip(sweep["detectors"], filters, np.vstack(blocks).T, strict=True):
        spread = np.sqrt((w**2 * signal / peak).sum()) * rng.standard_normal(len(nulls))
        flux_ratio = limit_of(nulls.astype(float), (w * signal).sum(), spread, target)
        limits.append({"detector": detector["name"], "cutoff": None, "fluxRatio": flux_ratio})
    seconds = {"prepare": prepared - began, "simulate": perf_counter() - prepared}
    return {"limits": limits, "seconds": seconds}


if __name__ == "__main__":
    request = json.loads(Path(sys.argv[2]).read_text(encoding="utf-8"))
    print(json.dumps(main(sys.argv[1], request)))
