"""How still must a segmented mirror be to find a planet of 1e-10 at 100 mas, with 3 zodis?

    python examples/segmented_telescope.py OUTPUT_FOLDER

It needs HCIPy and the fluxfloor client. The telescope is invented, and its coronagraph is ideal.
"""

import sys
from pathlib import Path

import fluxfloor
import hcipy
import numpy as np

DIAMETER_M, WAVELENGTH_NM = 6.5, 550
GROUPS = ["inner pistons", "outer pistons", "inner tilts", "outer tilts"]


def segmented_instrument():
    """19 segments: one at the centre and a ring of 6, called inner, and an outer ring of 12."""
    grid = hcipy.make_pupil_grid(96, 1.05 * DIAMETER_M)
    whole, each = hcipy.make_hexagonal_segmented_aperture(2, 1.28, 0.02, return_segments=True)
    aperture = hcipy.evaluate_supersampled(whole, grid, 2)
    segments = hcipy.evaluate_supersampled(each, grid, 2)
    rings = ["inner"] * 7 + ["outer"] * 12
    # A still error that the dark hole's control leaves, so that there are speckles to drift.
    residual_rad = 8e-4 * np.random.default_rng(1).normal(size=grid.size)
    return fluxfloor.instrument_from_hcipy(
        aperture * np.exp(1j * residual_rad),
        hcipy.PerfectCoronagraph(aperture, 4),
        unocculted=None,
        diameter=DIAMETER_M,
        wavelength_nm=WAVELENGTH_NM,
        dark_hole=(3, 9),
        pixels_per_lambda_d=2,
        positions=[(r, angle) for r in (4, 5, 6, 7, 8) for angle in range(0, 360, 30)],
        modes=hcipy.SegmentedDeformableMirror(segments),
        mode_groups=[f"{ring} {kind}" for kind in ("pistons", "tilts", "tilts") for ring in rings],
    )


# Two rolls and no reference star, for 20 hours.
VISIT = {
    "instrument": "segmented",
    "telescope": {
        "diameterM": DIAMETER_M,
        "wavelengthNm": WAVELENGTH_NM,
        "zeroPoint": 1e10,
        "throughput": 0.3,
        "peakThroughput": 0.6,
        "quantumEfficiency": 0.9,
        "skyMagnitude": 23,
    },
    "exposure": {"starMagnitude": 5, "hours": 20, "zodis": 3},
    "visit": {"cycle": [{"rollDeg": 0, "hours": 5}, {"rollDeg": 30, "hours": 5}]},
    "detectors": [{"name": "roll subtraction", "kind": "raw"}],
    "seed": 1,
}

with fluxfloor.connect(progress=False) as client:
    client.add_instrument("segmented", **segmented_instrument())

    tolerances = client.run_study(
        sweep={
            **VISIT,
            "noise": {"kind": "flat", "rmsNm": 0.01, "timescaleHours": 10},
            "companions": [{"separationMas": 100}],
            "datasets": 2000,
        },
        vary={"noise.timescaleHours": [1 / 6, 10], "noise.onlyModes": GROUPS},
        solve={"for": "noise.rmsNm", "fluxRatio": 1e-10, "from": 0.001, "to": 3},
    ).results()
    for row in tolerances:
        group, minutes = row["noise.onlyModes"], 60 * row["noise.timescaleHours"]
        solution, low, high = (1000 * row[column] for column in ("solution", "low", "high"))
        print(f"{group}, {minutes:.0f} minutes: {solution:.1f} pm ({low:.1f} to {high:.1f})")

    # What is left of the speckles with every mode wandering by 10 pm over ten hours.
    sweep = client.run(
        **VISIT,
        noise={"kind": "flat", "rmsNm": 0.01, "timescaleHours": 10},
        companions=[{"separation": r, "angleDeg": a} for r in range(4, 9) for a in (0, 90, 180)],
        datasets=400,
    )
    floor = sweep.noise_floor()
    for row in floor:
        print(f"ppFact at {row['separationMas']:.0f} mas: {row['ppFact']:.3f}")
    print(f"noisefloor_PPF for pyEDITH: {floor.meta['noisefloorPpf']:.3g}")
    sweep.write_noise_floor(Path(sys.argv[1]) / "ppFact.fits")
