"""Sweeps, studies and observations: waiting for them, and their results."""

import contextlib
import io
import os
import time
import zipfile
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import NDArray
from tqdm.auto import tqdm

from .errors import FluxfloorError, warn_of
from .files import frame_files, peak_in_unit_of
from .tables import array_of, table_of
from .transport import Transport
from .units import unit_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from typing_extensions import Self

_POLL_SECONDS = 0.25
_OUTAGE_SECONDS = 300


class Job:
    """Something that the service runs and stores. `id` finds it again."""

    ROUTE: ClassVar[str]
    _COUNTED: ClassVar[str] = "%"

    def __init__(self, transport: Transport, id: str, progress: bool = True) -> None:
        self._transport = transport
        self._progress = progress
        self._warned: list[Any] = []
        self.id = id

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.id!r})"

    def get(self, *steps: str, **query: Any) -> Any:
        """The JSON of any route under it, such as `get("regime")`; with none, its own document."""
        return self._transport.json("GET", self.ROUTE, self.id, *steps, params=query)

    def _warn(self, document: Any) -> None:
        fresh = [each for each in document.get("warnings", ()) if each not in self._warned]
        self._warned += fresh
        warn_of(fresh)

    def _poll(self) -> Any:
        """A stored job goes on through a restart of the service, and so does the wait for it."""
        give_up_at = time.monotonic() + _OUTAGE_SECONDS
        while True:
            try:
                return self.get()
            except FluxfloorError as error:
                if error.code != "unavailable" or time.monotonic() > give_up_at:
                    raise
                time.sleep(1)

    def _follow(self, progress: bool) -> Any:
        counted = self._COUNTED
        with tqdm(unit=f" {counted}", leave=False, disable=not progress) as bar:
            while True:
                document = self._poll()
                self._warn(document)
                if document["status"] in ("completed", "failed", "cancelled"):
                    return document
                counts = document.get("progress", {})
                percent = int(100 * counts.get("fraction", 0))
                bar.total = counts.get(f"{counted}Total", 100)
                bar.set_description(document["status"], refresh=False)
                bar.update(counts.get(f"{counted}Done", percent) - bar.n)
                bar.refresh()
                time.sleep(_POLL_SECONDS)

    def wait(self, *, progress: bool | None = None, cancel_on_interrupt: bool = False) -> "Self":
        """Returns once it is completed, and raises its error if it failed or was cancelled."""
        try:
            document = self._follow(self._progress if progress is None else progress)
        except KeyboardInterrupt:
            if cancel_on_interrupt:
                with contextlib.suppress(FluxfloorError):
                    self.cancel()
            raise
        if document["status"] == "completed":
            return self
        error = document["error"] or {"code": "conflict", "message": f"{self!r} was cancelled."}
        raise FluxfloorError(error["code"], error["message"])

    def cancel(self) -> None:
        self._transport.send("POST", [self.ROUTE, self.id, "cancel"])

    def delete(self) -> None:
        self._transport.send("DELETE", [self.ROUTE, self.id])

    def _table(self, document: Any, rows: list[Any], units: Any = None) -> Any:
        """Whatever the document has beside its lists of rows goes into the table's `meta`."""
        self._warn(document)
        if document.get("final") is False:
            message = f"{self!r} is not completed, so these results are provisional."
            warn_of([{"code": "provisional", "message": message}])
        lists = ("limits", "best", "items", "candidates", "curve", "frames")
        meta = {key: value for key, value in document.items() if key not in lists}
        return table_of(rows, {"id": self.id, **meta}, units)


class Sweep(Job):
    ROUTE = "sweeps"
    _COUNTED = "datasets"

    def limits(self) -> Any:
        """A row for each detector, companion and cutoff."""
        document = self.get("limits")
        return self._table(document, document["limits"])

    def best(self) -> Any:
        """A row for each detector and companion. `heldOutFluxRatio` is the limit to quote."""
        document = self.get("limits")
        return self._table(document, document["best"])

    def _list(self, route: str, **query: Any) -> Any:
        sweep = self.get()
        state = {"final": sweep["status"] == "completed", "warnings": sweep["warnings"]}
        rows = self._transport.items(self.ROUTE, self.id, route, **query)
        return self._table({**state, "target": sweep["spec"]["target"]}, rows)

    def contrast_curve(self) -> Any:
        """A row for each detector and separation, over the angles there."""
        return self._list("contrast-curve")

    def rates(self, **cell: Any) -> Any:
        """TPR and FPR by flux ratio, for any `detector`, `separation`, `angleDeg` or `cutoff`."""
        return self._list("rates", **cell)

    def map(self, detector: str, quantity: str = "heldOutFluxRatio") -> NDArray[np.float64]:
        """A detector's limit, or `fluxRatio` or `cutoff`, on the instrument's pixels."""
        return array_of(self.get("map", detector=detector)[quantity])

    def timeline(self) -> Any:
        """A visit's steps. `meta` holds `targetHours`, `referenceHours` and `elapsedHours`."""
        visit = self.get()["derived"].get("visit")
        if visit is None:
            raise FluxfloorError("invalid-request", f"{self!r} has no visit, and so no timeline.")
        steps = visit.pop("steps")
        return self._table(visit, steps)

    def budget(self, detector: str | None = None) -> Any:
        """A row for each cell of a visit's fixed filters: the `total` σ, then each source's."""
        document = self.get("budget", detector=detector)
        rows, units = [], dict[str, None]()
        for cell in document["items"]:
            sources = cell.pop("sources")
            rows.append({**cell, **sources})
            units.update(dict.fromkeys(sources))
        return self._table(document, rows, units)

    def noise_floor(self, detector: str | None = None) -> Any:
        """EXOSIMS's `ppFact` by separation. `meta["noisefloorPpf"]` is pyEDITH's factor."""
        document = self.get("noise-floor", detector=detector)
        return self._table(document, document["items"])

    def write_noise_floor(self, path: str | os.PathLike[str], detector: str | None = None) -> None:
        """Writes the FITS file that EXOSIMS reads for `ppFact`."""
        self._warn(self.get("noise-floor", detector=detector))
        query = {"detector": detector, "format": "fits"}
        answer = self._transport.send("GET", [self.ROUTE, self.id, "noise-floor"], params=query)
        Path(path).expanduser().write_bytes(answer.content)

    def plot_contrast_curve(self, ax: "Axes | None" = None) -> "Axes":
        """Draws each detector's held-out limit against separation. It needs Matplotlib."""
        from .plots import plot_contrast_curve

        return plot_contrast_curve(self.contrast_curve(), ax)

    def simulate(
        self, folder: "str | os.PathLike[str]", *, flux_ratio: float = 0, dataset: int = 0
    ) -> Path:
        """Writes one dataset as FITS files, and gives the path of the observation for `detect`."""
        query = {"fluxRatio": flux_ratio, "dataset": dataset}
        answer = self._transport.send("GET", [self.ROUTE, self.id, "simulation"], params=query)
        with zipfile.ZipFile(io.BytesIO(answer.content)) as files:
            for earlier in Path(folder).glob("frame-*.fits"):
                if earlier.name not in files.namelist():
                    raise FileExistsError(f"{earlier} is not a frame of this visit. Remove it.")
            files.extractall(folder)
        return Path(folder, "observation.yaml")

    def detect(
        self,
        frames: Any,
        reference: Any = None,
        *,
        star_peak: Any = None,
        reference_star_peak: Any = None,
        extension: str | int | None = None,
    ) -> Any:
        """Scores your frames against its datasets. `meta` holds `searchPValue` and the `fit`."""
        parts = {"frames": frames, "reference": reference}
        files = [
            (field, file)
            for field, given in parts.items()
            if given is not None
            for file in frame_files(given, field)
        ]
        query = {
            "starPeak": peak_in_unit_of(frames, star_peak, "starPeak"),
            "referenceStarPeak": peak_in_unit_of(
                frames if reference is None else reference, reference_star_peak, "referenceStarPeak"
            ),
            "extension": extension,
        }
        scored = self._transport.json(
            "POST", self.ROUTE, self.id, "observations", files=files, params=query
        )
        misfits = [check for check in scored["fit"]["checks"] if check["ok"] is False]
        warn_of({"code": "misfit", "message": check["message"]} for check in misfits)
        return self._table(scored, scored["items"])


class Study(Job):
    ROUTE = "studies"
    _COUNTED = "sweeps"

    def results(self) -> Any:
        """A row for each combination, detector and companion, with the varied fields first."""
        study, results = self.get(), self.get("results")
        first = {"target": None} if "targets" in study["spec"] else {}
        rows = [{**first, **row.pop("values"), **row} for row in results["items"]]
        solve = study["spec"].get("solve")
        units = solve and dict.fromkeys(("solution", "low", "high"), unit_of(solve["for"]))
        return self._table({**results, "warnings": study["warnings"]}, rows, units)


class Observation(Job):
    ROUTE = "observations"

    def candidates(self) -> Any:
        """By rising p-value."""
        results = self.get("results")
        return self._table(results, results["candidates"])

    def limits(self) -> Any:
        """The contrast curve that the frames themselves support."""
        results = self.get("results")
        return self._table(results, results["limits"])

    def frames(self) -> Any:
        """What each frame was taken for: its file, star, roll, length and measured shift."""
        results = self.get("results")
        rows = [dict(frame) for frame in results.get("frames", ())]
        for frame in rows:
            frame["rowShift"], frame["columnShift"] = frame.pop("shift") or (None, None)
        return self._table(results, rows)

    def maps(self, detector: str | None = None, cutoff: int | None = None) -> dict[str, Any]:
        """Arrays of `snr`, `fluxRatio`, `fluxRatioError` and `residuals`, from `origin` on."""
        found = self.get("maps", detector=detector, cutoff=cutoff)
        arrays = {name: array_of(found[name]) for name in ("snr", "fluxRatio", "fluxRatioError")}
        residuals = np.array([array_of(image) for image in found["residuals"]])
        origin, sky = tuple(found["origin"]), found.get("sky")
        return {**arrays, "residuals": residuals, "origin": origin, "sky": sky}

    def plot_contrast_curve(self, ax: "Axes | None" = None) -> "Axes":
        """Draws each detector's limit against separation. It needs Matplotlib."""
        from .plots import plot_contrast_curve

        curve = self.limits()
        curve.meta["target"] = self.get()["spec"]["target"]
        return plot_contrast_curve(curve, ax)
