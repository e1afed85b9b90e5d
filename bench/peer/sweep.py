"""The other side of the benchmark: a sweep as a careful NumPy user would write it.

    python3 sweep.py INSTRUMENT.npz SWEEP.json

It prints the limits, and the seconds spent preparing and simulating, as JSON. Like fluxfloor it
works in single precision on every core, and gets all cutoffs and flux ratios from the terms a and
b (docs/method.md). It knows what the benchmark needs and no more: power-law noise, one companion,
and raw or quadratic detectors.
"""

import json
import sys
from dataclasses import dataclass
from pathlib import Path
from time import perf_counter
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Fields = dict[str, Any]

# Squares of raw contrasts would underflow in single precision.
PER_BILLION = 1e9
DATASETS_AT_ONCE = 100


@dataclass
class DarkHole:
    """An instrument on its dark-hole pixels, with a row of sensitivities for each mode."""

    field: Array
    sensitivity: Array
    psf: Array


@dataclass
class Detector:
    """Observables are a frame times the basis, or without one its pixels."""

    name: str
    basis: Array | None
    template: Array
    cutoffs: list[int]
    is_pooled: bool


def load_dark_hole(path: str, companion: Fields) -> DarkHole:
    with np.load(path) as saved:
        inside = saved["dark_hole"] != 0
        place = (companion["separation"], companion.get("angleDeg", 0))
        nearest = np.linalg.norm(saved["psf_positions"] - place, axis=1).argmin()
        amplitude = np.sqrt(PER_BILLION)
        return DarkHole(
            field=amplitude * saved["field"][inside].astype(np.complex128),
            sensitivity=amplitude * saved["sensitivity"][:, inside].astype(np.complex128),
            psf=PER_BILLION * saved["psfs"][nearest][inside].astype(np.float64),
        )


def quadratic_basis(modes: Array) -> Array:
    """Eigenvectors of A·Aᵀ for the quadratic response, strongest first, made square by QR."""
    power = np.square(np.abs(modes))
    gram = 2 * (power.T @ power)
    for partner in (modes.conj(), modes):
        gram += np.square(np.abs(modes.T @ partner))
    strengths, directions = np.linalg.eigh(gram)
    rank = np.count_nonzero(strengths > 1e-12 * strengths[-1])
    return np.linalg.qr(np.flip(directions, axis=1)[:, :rank], "complete")[0]


def make_detector(fields: Fields, hole: DarkHole) -> Detector:
    is_pooled = fields.get("uncertainty") == "pooled"
    if fields["kind"] == "raw":
        return Detector(fields["name"], None, hole.psf, [0], is_pooled)
    if fields.get("response") != "quadratic":
        sys.exit(f"{fields['name']} is neither raw nor a quadratic projection.")
    basis = quadratic_basis(hole.sensitivity[: fields.get("modes")]).astype(np.float32)
    return Detector(fields["name"], basis, hole.psf @ basis, fields["cutoffs"], is_pooled)


def terms_of(detector: Detector, frames: Array, datasets: int) -> Array:
    """a and b, each by dataset and cutoff, from the frames of those datasets in rows."""
    observables = frames if detector.basis is None else frames @ detector.basis
    observables = observables.reshape(datasets, -1, observables.shape[1])
    y = observables.mean(axis=1).astype(np.float64)
    scatter = observables.var(axis=1).astype(np.float64)
    x = detector.template
    kept = len(x) - np.asarray(detector.cutoffs)

    def over_kept(values: Array) -> Array:
        return np.flip(values, axis=-1).cumsum(axis=-1)[..., kept - 1]

    if detector.is_pooled:
        weight = kept / over_kept(scatter)
        return np.stack([weight * over_kept(x * y), weight * over_kept(x * x)])
    weighted = x / np.where(scatter > 0, scatter, np.inf)
    return np.stack([over_kept(weighted * y), over_kept(weighted * x)])


def simulate(sweep: Fields, hole: DarkHole, detectors: list[Detector]) -> list[Array]:
    """Each detector's terms, for all the sweep's datasets."""
    modes, pixels = hole.sensitivity.shape
    noise = sweep["noise"]
    sigma_nm = noise["amplitudeNm"] * np.arange(1.0, modes + 1) ** noise.get("exponent", -2)
    # With real parts beside imaginary ones, one real product gives δ = C·z for a whole block.
    scaled = sigma_nm[:, np.newaxis] * hole.sensitivity
    response = np.concatenate([scaled.real, scaled.imag], axis=1).astype(np.float32)
    doubled = np.concatenate([2 * hole.field.real, 2 * hole.field.imag]).astype(np.float32)

    random = np.random.default_rng(sweep["seed"])
    found: list[list[Array]] = [[] for _ in detectors]
    for first in range(0, sweep["datasets"], DATASETS_AT_ONCE):
        datasets = min(DATASETS_AT_ONCE, sweep["datasets"] - first)
        shape = (datasets * sweep.get("framesPerDataset", 20), modes)
        delta = random.standard_normal(shape, np.float32) @ response
        # |E + δ|² − |E|² = δ·(δ + 2E), summed over the two parts.
        np.multiply(delta, delta + doubled, out=delta)
        frames = delta[:, :pixels] + delta[:, pixels:]
        for detector, blocks in zip(detectors, found, strict=True):
            blocks.append(terms_of(detector, frames, datasets))
    return [np.concatenate(blocks, axis=1) for blocks in found]


def limits_of(a: Array, b: Array, fpr: float, tpr: float) -> Array:
    """The limit at every cutoff at once, by bisection on the decade of the flux ratio."""
    false_alarms = int(fpr * len(a))
    missed, reached = np.full(a.shape[1], -16.0), np.zeros(a.shape[1])
    while (reached - missed).max() > 1e-6:
        decade = (missed + reached) / 2
        shift = 10**decade * b / 2
        threshold = np.sort(a - shift, axis=0)[-1 - false_alarms]
        is_enough = (a + shift > threshold).mean(axis=0) >= tpr
        missed, reached = np.where(is_enough, missed, decade), np.where(is_enough, decade, reached)
    return 10**reached


def main(instrument_path: str, sweep_path: str) -> None:
    sweep = json.loads(Path(sweep_path).read_text(encoding="utf-8"))
    hole = load_dark_hole(instrument_path, sweep["companions"][0])

    loaded_at = perf_counter()
    detectors = [make_detector(fields, hole) for fields in sweep["detectors"]]
    prepared_at = perf_counter()
    terms = simulate(sweep, hole, detectors)
    seconds = {"prepare": prepared_at - loaded_at, "simulate": perf_counter() - prepared_at}

    target = {"fpr": 0.01, "tpr": 0.9} | sweep.get("target", {})
    limits = [
        {"detector": each.name, "cutoff": None if each.basis is None else cutoff, "fluxRatio": c}
        for each, (a, b) in zip(detectors, terms, strict=True)
        for cutoff, c in zip(each.cutoffs, limits_of(a, b, **target), strict=True)
    ]
    json.dump({"limits": limits, "seconds": seconds}, sys.stdout)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
