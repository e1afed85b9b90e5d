import re
import runpy
import sys
from pathlib import Path

import fluxfloor
import hcipy
import numpy as np
import pytest
from astropy.io import fits

ROOT = Path(__file__).parents[3]
DIAMETER, WAVELENGTH, MODES = 2.4, 600e-9, 10
RMS_NM = np.array([0, *[0.5] * (MODES - 1)])
GRID = hcipy.make_pupil_grid(64, 1.1 * DIAMETER)
APERTURE = hcipy.evaluate_supersampled(hcipy.make_circular_aperture(DIAMETER), GRID, 4)
STOP = hcipy.Apodizer(hcipy.make_circular_aperture(0.8 * DIAMETER)(GRID))
LAMBDA_D = WAVELENGTH / DIAMETER
CAMERA = hcipy.make_focal_grid(2, 8, spatial_resolution=LAMBDA_D)
FOCUS = hcipy.FraunhoferPropagator(GRID, CAMERA)
ZERNIKES = hcipy.make_zernike_basis(MODES, DIAMETER, GRID, radial_cutoff=False)


def vortex():
    return hcipy.OpticalSystem([hcipy.VortexCoronagraph(GRID, 4, q=64), STOP])


def lyot():
    grid = hcipy.make_focal_grid(8, 3, spatial_resolution=LAMBDA_D)
    spot = 1 - hcipy.make_circular_aperture(5 * LAMBDA_D)(grid)
    return hcipy.LyotCoronagraph(GRID, spot, STOP)


def frame(coronagraph, coefficients_nm, offset_lambda_d=(0, 0)):
    """In contrast, by HCIPy alone: the whole phase, and not its first order."""
    tilt = (offset_lambda_d[0] * GRID.x + offset_lambda_d[1] * GRID.y) * LAMBDA_D
    phase = 2 * np.pi * (1e-9 * ZERNIKES.linear_combination(coefficients_nm) + tilt) / WAVELENGTH
    star = FOCUS(STOP(hcipy.Wavefront(APERTURE, WAVELENGTH))).intensity.max()
    entering = hcipy.Wavefront(APERTURE * np.exp(1j * phase), WAVELENGTH)
    return np.array(FOCUS(coronagraph(entering)).intensity.shaped / star)


@pytest.mark.parametrize("model", [vortex, lyot])
def test_the_instrument_predicts_frames_that_hcipy_propagates(client, model):
    coronagraph = model()
    arrays = fluxfloor.instrument_from_hcipy(
        APERTURE,
        coronagraph,
        unocculted=STOP,
        diameter=DIAMETER,
        wavelength_nm=600,
        dark_hole=(3, 7),
        modes=MODES,
        pixels_per_lambda_d=2,
        positions=[(5, 0), (5, 90), (5, 180)],
    )
    draws = RMS_NM * np.random.default_rng(1).normal(size=(10, MODES))
    frames = np.array([frame(coronagraph, z) for z in draws])
    nominal = frame(coronagraph, np.zeros(MODES))
    predicted = np.abs(arrays["field"] + np.tensordot(draws, arrays["sensitivity"][:, 0], 1)) ** 2
    hole = arrays["dark_hole"]
    assert np.std((predicted - frames)[:, hole]) < 0.05 * np.std((frames - nominal)[:, hole])

    assert client.add_instrument(model.__name__, **arrays)["warnings"] == []
    sweep = client.run(
        instrument=model.__name__,
        noise={"kind": "per-mode", "rmsNm": RMS_NM},
        companions="all",
        framesPerDataset=10,
        detectors=[{"kind": "raw", "uncertainty": "pooled"}],
        seed=1,
    )
    flux_ratio = 5 * sweep.best()["fluxRatio"][1]
    planet = frame(coronagraph, np.zeros(MODES), (0, 5))
    assert sweep.detect(frames).meta["searchPValue"] > 0.01
    found = sweep.detect(frames + flux_ratio * planet)
    assert found.meta["searchPValue"] < 0.01
    assert found.meta["searches"][0]["angleDeg"] == 90
    assert abs(found["fluxRatio"][1] - flux_ratio) < 3 * found["fluxRatioError"][1]


def test_segment_modes_predict_the_frames_of_a_segmented_mirror(client):
    whole, each = hcipy.make_hexagonal_segmented_aperture(1, 0.78, 0.1, return_segments=True)
    aperture, mirror = (
        whole(GRID),
        hcipy.SegmentedDeformableMirror(hcipy.ModeBasis([segment(GRID) for segment in each], GRID)),
    )
    coronagraph = hcipy.PerfectCoronagraph(aperture, 2)
    optics = {"unocculted": None, "diameter": DIAMETER, "wavelength_nm": 600, "dark_hole": (3, 7)}
    camera = {"pixels_per_lambda_d": 2, "positions": [(5, 0)]}
    arrays = fluxfloor.instrument_from_hcipy(
        aperture, coronagraph, **optics, **camera, modes=mirror
    )
    summary = client.add_instrument("segments", **arrays)
    assert summary["warnings"] == []
    assert summary["modeGroups"] == 7 * ["piston"] + 7 * ["tip"] + 7 * ["tilt"]

    # HCIPy takes a surface's height and slope, and the wavefront has twice each.
    spread = np.std(GRID.x[mirror.segments[2] > 0])
    mirror.set_segment_actuators(2, 0.5e-9, 0.25e-9 / spread, 0)
    star = hcipy.Wavefront(aperture, WAVELENGTH)
    frame = FOCUS(coronagraph(mirror(star))).intensity.shaped / FOCUS(star).intensity.max()
    piston, tip = (
        arrays["sensitivity"][summary["modeNames"].index(f"segment 3 {motion}"), 0]
        for motion in ("piston", "tip")
    )
    predicted = np.abs(arrays["field"] + piston + 0.5 * tip) ** 2
    assert np.abs(predicted - frame).max() < 0.02 * frame.max()

    basis = fluxfloor.instrument_from_hcipy(
        aperture, coronagraph, **optics, **camera, modes=mirror.segments
    )
    assert basis["mode_names"][2] == "mode 3"
    assert np.allclose(basis["sensitivity"][2, 0], piston)


def test_the_segmented_example_prints_what_the_manual_shows(client, tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["example", str(tmp_path)])
    example = runpy.run_path(ROOT / "examples/segmented_telescope.py")
    figures = r"^(.+(?:minutes|mas|pyEDITH)): ([\d.]+)"
    printed = dict(re.findall(figures, capsys.readouterr().out, re.MULTILINE))
    shown = dict(re.findall(figures, (ROOT / "docs/missions.md").read_text(), re.MULTILINE))
    assert len(printed) == 14
    for label, value in printed.items():
        assert float(value) == pytest.approx(float(shown[label]), rel=0.05), label

    # Other draws at a tolerance that was found must reach the planet that was asked for.
    row = example["tolerances"][-1]
    noise = {"kind": "flat", "rmsNm": row["solution"], "timescaleHours": 10}
    sweep = client.run(
        {**example["VISIT"], "seed": 2, "datasets": 4000, "companions": [{"separationMas": 100}]},
        noise={**noise, "onlyModes": ["outer tilts"]},
    )
    assert sweep.best()["heldOutFluxRatio"][0] == pytest.approx(1e-10, rel=0.15, abs=0)

    arcseconds, factors = fits.getdata(tmp_path / "ppFact.fits").T
    assert arcseconds == pytest.approx(np.arange(4, 9) * 0.206265 * 550 / 6.5 / 1000, rel=1e-4)
    assert factors == pytest.approx(example["floor"]["ppFact"].value)
