"""Frames as Python holds them give what the same frames give as files."""

import astropy.units as u
import numpy as np
import pytest
from astropy.io import fits
from astropy.nddata import CCDData
from astropy.wcs import WCS

ROWS, COLUMNS = np.indices((31, 31))
OPTICS = {"center": (15, 15), "pixelsPerLambdaD": 2, "throughput": [[0, 1]]}
OPTICS["darkHole"] = {"innerLambdaD": 2, "outerLambdaD": 7}


def spot(angle_deg, radius=10):
    place = 15 + 15j + radius * np.exp(1j * np.radians(angle_deg))
    return np.exp(-(np.abs(COLUMNS + 1j * ROWS - place) ** 2) / 2)


def roll(count, angle_deg):
    return np.random.default_rng(count).normal(size=(count, 31, 31)) + 30 * spot(angle_deg)


FIRST, SECOND = roll(12, 0), roll(4, 40)


def best(client, optics=(), **fields):
    instrument = {**OPTICS, "psf": spot(0, 0), **dict(optics)}
    return client.detect({"starPeak": 1e6}, instrument=instrument, **fields).candidates()[0]


def test_two_entries_are_a_roll_each_as_folders_and_as_masked_frames(client, tmp_path):
    for name, frames in {"A": FIRST, "B": SECOND}.items():
        (tmp_path / name).mkdir()
        for number, frame in enumerate(frames):
            fits.writeto(tmp_path / name / f"{number}.fits", frame)
    folders = best(client, science=[tmp_path / "A", tmp_path / "B"], roll_deg=40)
    assert folders["fluxRatio"] == pytest.approx(3e-5, rel=0.05)

    masked = [[np.ma.array(frame.copy()) for frame in frames] for frames in (FIRST, SECOND)]
    masked[1][0][5, 15] = 1e5
    masked[1][0][5, 15] = np.ma.masked
    arrays = best(client, science=masked, roll_deg=40)
    assert arrays["fluxRatio"] == pytest.approx(folders["fluxRatio"], rel=1e-3)


def test_ccddata_keeps_its_wcs_unit_and_mask_and_fields_take_quantities(client):
    def ccd(frames, north_deg):
        wcs = WCS(naxis=2)
        wcs.wcs.ctype = ["RA---TAN", "DEC--TAN"]
        cos, sin = np.cos(np.radians(north_deg)), np.sin(np.radians(north_deg))
        wcs.wcs.cd = np.array([[-sin, cos], [cos, sin]]) * 20 / 3.6e6
        hit = np.zeros((31, 31), bool)
        hit[5, 15] = True
        return [CCDData(frame + 1e5 * hit, wcs=wcs, mask=hit, unit="electron") for frame in frames]

    found = best(
        client,
        {"masPerPixel": 0.02 * u.arcsec / u.pix},
        science=ccd(FIRST, 60) + ccd(SECOND, 100),
        star_peak=2e6 * u.electron,
    )
    assert found["fluxRatio"] == pytest.approx(1.5e-5, rel=0.05)
    assert found["positionAngleDeg"] == pytest.approx(300, abs=1)
    assert found["separationMas"] == pytest.approx(200, abs=3)


def test_angles_may_be_a_quantity_or_a_file(client, tmp_path):
    angles = np.repeat([10.0, -30.0], [12, 4])
    np.savetxt(tmp_path / "angles.txt", angles)
    science = np.concatenate([FIRST, SECOND])
    for given in (np.radians(angles) * u.rad, tmp_path / "angles.txt"):
        found = best(client, science=science, derotate_deg=given)
        assert found["positionAngleDeg"] == pytest.approx(280, abs=1)
