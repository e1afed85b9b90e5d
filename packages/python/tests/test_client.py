import _thread
import json
import os
import signal
import threading
import time

import astropy.units as u
import fluxfloor
import numpy as np
import pytest
import requests
from astropy.io import fits
from astropy.table import Table
from astropy.wcs import WCS

TOY = dict(np.load(os.environ["TOY_FILE"]))
SENSITIVITY, PSFS = (np.squeeze(TOY[name]) for name in ("sensitivity", "psfs"))
SWEEP = {
    "instrument": "toy",
    "noise": {"kind": "power-law", "amplitudeNm": 1},
    "companions": "all",
    "framesPerDataset": 8,
    "seed": 1,
    "detectors": [{"kind": "raw", "uncertainty": "pooled"}, {"kind": "covariance"}],
}
LINEAR = {"kind": "projection", "response": "linear", "cutoffs": [0, 3]}
pytestmark = pytest.mark.filterwarnings("ignore::fluxfloor.FluxfloorWarning")


def frames_of(count, seed):
    z = np.random.default_rng(seed).normal(size=(count, 15)) / np.arange(1, 16) ** 2
    return np.abs(TOY["field"] + np.tensordot(z, SENSITIVITY, 1)) ** 2


def test_tables_hold_the_numbers_of_the_api_with_units_and_masks(client, tmp_path):
    sweep = client.run(SWEEP, detectors=[{"kind": "raw"}, LINEAR], frames_per_dataset=np.int64(6))
    limits, document = sweep.limits(), sweep.get("limits")
    assert sweep.get()["spec"]["framesPerDataset"] == 6
    assert limits.colnames == list(document["limits"][0])
    assert list(limits["fluxRatio"]) == [row["fluxRatio"] for row in document["limits"]]
    assert limits["cutoff"].tolist()[7:10] == [None, 0, 3]
    assert (limits["separation"].unit, limits["angleDeg"].unit) == (fluxfloor.LAMBDA_OVER_D, u.deg)
    assert len(sweep.rates(detector="linear", cutoff=3)) == 8 * 25
    sweep.best().write(tmp_path / "best.ecsv")
    saved = Table.read(tmp_path / "best.ecsv")
    assert list(saved["heldOutFluxRatio"]) == [row["heldOutFluxRatio"] for row in document["best"]]
    # 2 λ/D at 90° is four rows on from the star.
    assert sweep.map("raw")[11, 7] == pytest.approx(saved["heldOutFluxRatio"][1])

    ax = sweep.plot_contrast_curve()
    lines = ax.containers
    curve = sweep.contrast_curve()
    assert [line.get_label() for line in lines] == ["raw", "linear (assumes exact model)"]
    assert list(lines[1][0].get_ydata()) == list(curve["heldOutFluxRatio"][2:])

    ax.figure.canvas.draw()
    [magnitudes] = ax.child_axes
    labels = magnitudes.get_yticklabels()
    assert len(labels) >= 3
    for label in labels:
        height = magnitudes.transData.transform(label.get_position())[1]
        beside = ax.transData.inverted().transform((0, height))[1]
        assert float(label.get_text()) == pytest.approx(-2.5 * np.log10(beside))


def test_arrays_and_their_file_are_one_instrument(client):
    arrays = {**TOY, "wavelength_nm": 0.55 * u.um}
    from_arrays = client.add_instrument("a/b ü", **arrays)
    from_file = client.add_instrument("file", os.environ["TOY_FILE"])
    assert from_arrays["wavelengthNm"] == pytest.approx(550)
    assert from_arrays["meanContrast"] == from_file["meanContrast"]
    assert "a/b ü" in client.instruments()["name"]


def test_errors_and_warnings_keep_their_codes(client):
    with pytest.raises(fluxfloor.FluxfloorError, match="at least 300") as refusal:
        client.run(SWEEP, datasets=10)
    assert (refusal.value.code, refusal.value.errors[0]["path"]) == ("invalid-sweep", "datasets")
    with pytest.warns(fluxfloor.FluxfloorWarning) as caught:
        client.add_instrument("faint", **{**TOY, "psfs": TOY["psfs"] / 100})
    assert [(each.message.code, each.filename) for each in caught] == [("psf-peak", __file__)]
    with pytest.raises(fluxfloor.FluxfloorError, match="amplitudeNm: is in nm"):
        client.run(SWEEP, noise={"kind": "power-law", "amplitudeNm": 1 * u.s})
    singular = [{"kind": "covariance", "floor": 0}]
    with pytest.raises(fluxfloor.FluxfloorError) as failure:
        client.run(SWEEP, noise={"kind": "per-mode", "rmsNm": [0, 5]}, detectors=singular)
    assert failure.value.code == "numerical-failure"


def test_a_body_that_is_too_large_gets_the_message_of_the_server(client):
    with pytest.raises(fluxfloor.FluxfloorError, match="FLUXFLOOR_MAX_UPLOAD_BYTES"):
        client.add_instrument("large", **{**TOY, "measured_response": np.zeros((30_000, 15, 15))})


def test_ctrl_c_cancels(client):
    def find():
        found = requests.get(f"{client.url}/v1/sweeps", params={"search": "interrupted"})
        return found.json()["items"]

    def interrupt():
        while not any(item["status"] == "running" for item in find()):
            time.sleep(0.1)
        _thread.interrupt_main()

    # A test run in the background starts with Ctrl-C ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Thread(target=interrupt, daemon=True).start()
    with pytest.raises(KeyboardInterrupt):
        client.run(SWEEP, name="interrupted", datasets=20_000, framesPerDataset=1000)
    assert find()[0]["status"] == "cancelled"


def test_a_study_has_a_column_for_each_varied_field_and_takes_quantities(client):
    sweep = {**SWEEP, "companions": [{"separation": 2}], "detectors": [{"kind": "raw"}]}
    rows = client.run_study(sweep=sweep, vary={"noise.amplitudeNm": [10, 20] * u.pm}).results()
    assert rows["noise.amplitudeNm"].quantity.to_value(u.pm) == pytest.approx([10, 20])
    assert rows["fluxRatio"][1] / rows["fluxRatio"][0] == pytest.approx(2, rel=0.01)


def test_targets_come_from_a_table_or_from_the_file_that_a_study_names(client, tmp_path):
    sweep = {**SWEEP, "telescope": "roman-band-1", "detectors": [{"kind": "raw"}]}
    del sweep["companions"]
    columns = {"Name": ["a b", "far"], "Vmag": [5, 6] * u.mag, "sep": [0.1, 2] * u.arcsec}
    table = Table({**columns, "dmag": [20, 18], "noise.amplitudeNm": [100, 100] * u.pm})
    study = client.run_study(sweep=sweep, targets=table)
    rows = study.results()
    assert study.get()["spec"]["targets"][0]["noise.amplitudeNm"] == pytest.approx(0.1)
    assert list(rows["target"]) == ["a b", "far"] and list(rows["separationMas"]) == [100, 2000]
    assert rows["solution"].unit == u.hour and rows["solution"][0] > 0
    assert rows["reason"][1] == "outside-dark-hole"
    (tmp_path / "far.csv").write_text("name,V,sep (mas),contrast\nfar,5,2000,1e-8\n")
    (tmp_path / "study.yaml").write_text(f"sweep: {json.dumps(sweep)}\ntargets: far.csv")
    assert list(client.run_study(tmp_path / "study.yaml").results()["target"]) == ["far"]


def test_frames_give_one_result_as_an_array_and_as_files(client, tmp_path):
    sweep = client.run(SWEEP)
    flux_ratio = 3 * sweep.best()["fluxRatio"][1]
    frames = frames_of(8, 1) + flux_ratio * PSFS[1]
    for number, frame in enumerate(frames, 5):
        fits.writeto(tmp_path / f"frame{number}.fits", 1e9 * frame)
    scored = sweep.detect(frames)
    assert scored.meta["fit"]["ok"] and scored.meta["searchPValue"] < 0.01
    assert scored["fluxRatio"][9] == pytest.approx(flux_ratio, rel=0.1)
    from_files = sweep.detect(tmp_path, star_peak=1e9 * u.electron, reference_star_peak=2e9)
    assert np.array(from_files["score"]) == pytest.approx(np.array(scored["score"]), rel=1e-3)
    with pytest.warns(fluxfloor.FluxfloorWarning, match="misfit"):
        sweep.detect(3 * frames)


def test_a_visit_has_a_timeline_a_budget_and_a_noise_floor(client, tmp_path):
    sweep = client.run(
        instrument="toy",
        telescope="roman-band-1",
        exposure={"starMagnitude": 5, "hours": 6.6},
        visit={"preset": "roman-os11", "framesPerStep": 1, "slewMinutes": 1 * u.hour},
        noise={"name": "drift", "kind": "power-law", "totalRmsNm": 1, "rampHours": 5 * u.hour},
        companions={"separations": [2, 2.3, 2.6, 3], "anglesDeg": [0]},
        detectors=[{"kind": "covariance"}],
        datasets=300,
    )
    observation = sweep.simulate(tmp_path / "visit", flux_ratio=1e-7, dataset=3)
    header = fits.getheader(observation.with_name("frame-1.fits"))
    assert (header["DATASET"], header["EXPTIME"]) == (3, pytest.approx(1.65 * 3600))
    star, north = WCS(header).pixel_to_world([7, 7], [7, 8])
    assert star.position_angle(north).to_value(u.deg) == pytest.approx(360 - 13)
    steps = sweep.timeline()
    assert steps["startHours"].quantity[1].to_value(u.hour) == pytest.approx(1.75)
    assert steps.meta["referenceHours"] == pytest.approx(1.5)
    assert sweep.best()["assumes"][0] == "exact-model true-noise"
    legend = sweep.plot_contrast_curve().get_legend().get_texts()[0].get_text()
    assert "assumes exact model, true noise" in legend
    row = sweep.budget()[0]
    sources = [row[name] for name in ("starlight", "sky", "camera", "drift")]
    assert np.linalg.norm(sources) == pytest.approx(row["total"], rel=1e-6, abs=0)
    floor = sweep.noise_floor()
    assert floor.meta["noisefloorPpf"] == pytest.approx(1 / np.median(floor["ppFact"]))
    sweep.write_noise_floor(tmp_path / "floor.fits")
    arcseconds, factors = fits.getdata(tmp_path / "floor.fits").T
    assert arcseconds == pytest.approx(floor["separationMas"].quantity.to_value(u.arcsec))
    assert factors == pytest.approx(np.minimum(1, floor["ppFact"]))


def test_a_sweep_that_cannot_give_a_small_p_value_says_so(client, tmp_path):
    rows = np.random.default_rng(1).normal(size=(480, 2))
    np.savetxt(tmp_path / "short.csv", rows, delimiter=",", header="Z4,Z5", comments="")
    client.add_series("short", tmp_path / "short.csv", unit="nm")
    sweep = client.run(SWEEP, noise={"kind": "series", "series": "short"})
    frames = frames_of(8, 1) + 30 * sweep.best()["fluxRatio"][1] * PSFS[1]
    with pytest.warns(fluxfloor.FluxfloorWarning, match=r"cannot go below 0\.01.*standard score"):
        scored = sweep.detect(frames)
    assert scored.meta["searchPValue"] == scored.meta["leastPValue"]


def test_an_observation_finds_a_planet_past_a_masked_cosmic_ray(client):
    rows, columns = np.indices((41, 41))

    def spot(row, column):
        return np.exp(-((rows - row) ** 2 + (columns - column) ** 2) / 2)

    noise = np.random.default_rng(2).normal(size=(2, 10, 41, 41))
    science = np.ma.array(noise[0] + 4 * spot(20, 30))
    science[3, 10, 20] = 1e4
    science[3, 10, 20] = np.ma.masked
    instrument = {
        "psf": spot(20, 20),
        "center": (20, 20),
        "pixelsPerLambdaD": 2,
        "darkHole": {"innerLambdaD": 2, "outerLambdaD": 9},
    }
    found = client.detect(science=science, reference=noise[1], star_peak=1e8, instrument=instrument)
    best = found.candidates()[0]
    assert (best["row"], best["column"]) == (20, 30)
    assert abs(best["fluxRatio"] - 4e-8) < 3 * best["fluxRatioError"]
    maps = found.maps()
    # The source is fitted between pixels, so its pixel falls a little short of it.
    peak = maps["snr"][20 - maps["origin"][0], 30 - maps["origin"][1]]
    assert 0.95 * best["snr"] < peak <= best["snr"]
    assert found.candidates()["angleDegError"].unit == "deg"
    assert list(found.frames()["star"]) == ["target"] * 10 + ["reference"] * 10
    assert len(found.plot_contrast_curve().containers) == 1


def test_an_observation_runs_from_its_file_and_waits_without_a_bar(client, tmp_path, capsys):
    frames = frames_of(8, 1) + 1e-6 * PSFS[1]
    fits.writeto(tmp_path / "a.fits", 1e8 * frames)
    file = tmp_path / "obs.yaml"
    file.write_text(
        "name: no\ninstrument: toy\nscience: a.fits\nstarPeak: 1e8\ndetectors: [{kind: raw}]"
    )
    found = client.detect(file, wait=False).wait()
    assert (found.get()["name"], found.get()["spec"]["starPeak"]) == ("no", 1e8)
    assert found.candidates()[0]["fluxRatio"] == pytest.approx(1e-6, rel=0.2)
    client.run(SWEEP, wait=False).wait()
    assert capsys.readouterr().err == ""
    file.write_text("science: a.fits\nscience: b.fits")
    with pytest.raises(fluxfloor.FluxfloorError, match="obs.yaml: a key is given twice"):
        client.detect(file)


def test_with_no_server_it_starts_a_stack_for_the_block(monkeypatch, tmp_path):
    monkeypatch.delenv("FLUXFLOOR_SERVER")
    with fluxfloor.connect() as own:
        assert "roman-like" in own.instruments()["name"]
    with pytest.raises(fluxfloor.FluxfloorError, match="No answer"):
        own.instruments()
    monkeypatch.setenv("FLUXFLOOR_THREADS", "many")
    with pytest.raises(fluxfloor.FluxfloorError, match="FLUXFLOOR_THREADS"):
        fluxfloor.connect()
