"""Sends an observation's files. The service interprets them, as it does for the command line."""

import io
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

import astropy.units as u
from astropy.table import Table

from .errors import FluxfloorError
from .files import frame_entries, frame_files, is_path, peak_in_unit_of
from .units import in_unit

Send = Callable[[bytes, dict[str, Any]], str]


def _telemetry_file(table: Any) -> tuple[bytes, dict[str, Any]]:
    """A path's bytes, or a table or a dict of columns as CSV, with any lengths in nm."""
    if is_path(table):
        return Path(table).read_bytes(), {"name": Path(table).name}
    columns = Table(table)
    lengths = [c for c in columns.itercols() if c.unit is not None and c.unit.is_equivalent(u.nm)]
    for column in lengths:
        columns[column.name] = in_unit(column.quantity, u.nm, column.name)
    text = io.StringIO()
    columns.write(text, format="ascii.csv")
    return text.getvalue().encode(), {"name": "telemetry", **({"unit": "nm"} if lengths else {})}


def with_uploads(given: Mapping[str, Any], send: Send, folder: Path | None) -> dict[str, Any]:
    """The observation with a digest for each of its arrays and paths, named from `folder`."""
    request = {field: value for field, value in given.items() if value is not None}
    extension = request.pop("extension", None)

    def stored(frames: Any, label: str, query: dict[str, Any]) -> list[str]:
        files = frame_files(frames, label, folder)
        return [send(data, {**query, "name": name}) for name, data in files]

    def only(frames: Any, label: str, query: dict[str, Any]) -> str:
        digests = stored(frames, label, query)
        if len(digests) != 1:
            detail = f"{label}: names {len(digests)} files, but must be one."
            raise FluxfloorError("invalid-observation", detail)
        return digests[0]

    if "starPeak" in request:
        science = request.get("science", request.get("frames"))
        request["starPeak"] = peak_in_unit_of(science, request["starPeak"], "starPeak")
    for field in ("frames", "science", "reference"):
        if field in request:
            query = {"extension": extension, "as": "any" if field == "frames" else None}
            entries = frame_entries(request[field])
            labels = [f"{field}[{i}]" if entries[1:] else field for i in range(len(entries))]
            lists = [stored(*each, query) for each in zip(entries, labels, strict=True)]
            request[field] = lists if lists[1:] else lists[0]
    if isinstance(request.get("instrument"), Mapping) and "psf" in request["instrument"]:
        optics = dict(request["instrument"])
        query = {"extension": optics.pop("psfExtension", None)}
        request["instrument"] = {**optics, "psf": only(optics["psf"], "psf", query)}
    if is_path(request.get("derotateDeg")):
        request["derotateDeg"] = only(request["derotateDeg"], "derotateDeg", {"as": "angles"})
    if isinstance(request.get("telemetry"), Mapping) and "table" in request["telemetry"]:
        sensor = dict(request["telemetry"])
        data, query = _telemetry_file(sensor["table"])
        query = {"as": "telemetry", "unit": sensor.pop("unit", None), **query}
        request["telemetry"] = {**sensor, "table": send(data, query)}
    return request
