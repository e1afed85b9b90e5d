"""Arrays and paths as the bytes that the service reads."""

import glob
import io
import os
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import astropy.units as u
import numpy as np
import yaml
from astropy.io import fits
from astropy.nddata import CCDData, NDData
from astropy.table import Table

from .errors import FluxfloorError
from .units import in_unit, unit_of

_FRAME_FILE = re.compile(r"^[^.].*\.(fits?|fts|npy|npz)(\.gz|\.fz)?$", re.IGNORECASE)
_ARRAY_UNITS = {"wavelength_nm": u.nm, "sensitivity": 1 / u.nm}


def is_path(value: Any) -> bool:
    return isinstance(value, str | os.PathLike)


def _shaped(array: Any) -> Any:
    """HCIPy keeps an image's pixels flat, with the grid that shapes them."""
    if isinstance(array, list | tuple):
        return [_shaped(item) for item in array]
    grid = getattr(array, "grid", None)
    return array.shaped if grid is not None and array.shape[-1] == grid.size else array


def _filled(array: Any) -> Any:
    """A masked value becomes NaN, which the service takes for a bad one."""
    if isinstance(array, list | tuple):
        return np.asarray([_filled(item) for item in array])
    # Astropy's CCDData and Masked have a mask too, and are not NumPy's masked arrays.
    mask = getattr(array, "mask", None)
    values = np.asarray(array.data if isinstance(array, NDData) else array)
    if mask is None or not np.any(mask):
        return values
    return np.where(mask, np.nan, values).astype(np.result_type(values.dtype, np.float32))


def npz_of(arrays: Mapping[str, Any]) -> bytes:
    plain: dict[str, Any] = {}
    for name, array in arrays.items():
        plain[name] = _filled(in_unit(_shaped(array), _ARRAY_UNITS.get(name), name))
    file = io.BytesIO()
    np.savez(file, **plain)
    return file.getvalue()


def _natural_order(path: Path) -> list[Any]:
    return [int(part) if i % 2 else part for i, part in enumerate(re.split(r"(\d+)", str(path)))]


def _paths_of(source: str | os.PathLike[str]) -> list[Path]:
    path = Path(source).expanduser()
    if path.is_file():
        return [path]
    if path.is_dir():
        found = [inner for inner in path.iterdir() if _FRAME_FILE.match(inner.name)]
    else:
        found = [Path(match) for match in glob.glob(str(path))]
    if not found:
        raise FluxfloorError("not-found", f"There are no frames at {path}.")
    return sorted(found, key=_natural_order)


def _has_header(value: Any) -> bool:
    return isinstance(value, NDData | fits.HDUList | fits.PrimaryHDU | fits.ImageHDU)


def _fits_of(frames: Any) -> bytes:
    """With its header, so that the service reads the WCS, the unit and the times."""
    if isinstance(frames, NDData):
        ccd = frames if isinstance(frames, CCDData) else CCDData(frames, unit=frames.unit or "")
        frames = fits.PrimaryHDU(_filled(frames), ccd.to_hdu(hdu_uncertainty=None)[0].header)
    elif isinstance(frames, fits.ImageHDU):
        frames = fits.PrimaryHDU(frames.data, frames.header)
    file = io.BytesIO()
    frames.writeto(file, output_verify="ignore")
    return file.getvalue()


def name_from(folder: Path | None, path: Path) -> str:
    """As the command line names a file: from the observation's folder."""
    return re.sub(r"^(\.\.[\\/])+", "", os.path.relpath(path, folder))[-200:]


def frame_entries(frames: Any) -> list[Any]:
    """A list's entries, each of which may be a roll. A list of bare images is one cube."""
    if not isinstance(frames, list | tuple) or isinstance(frames, fits.HDUList):
        return [frames]

    def is_entry(item: Any) -> bool:
        if isinstance(item, list | tuple):
            return any(is_entry(inner) or np.ndim(_shaped(inner)) > 1 for inner in item)
        return is_path(item) or _has_header(item) or np.ndim(_shaped(item)) > 2

    return list(frames) if any(map(is_entry, frames)) else [frames]


def frame_files(
    frames: Any, label: str = "frames", folder: Path | None = None
) -> Iterator[tuple[str, bytes]]:
    """The name and bytes of each file that some arrays, paths, folders or patterns stand for."""
    entries = frame_entries(frames)
    for number, entry in enumerate(entries):
        name = f"{label}[{number}]" if len(entries) > 1 else label
        if is_path(entry):
            yield from ((name_from(folder, path), path.read_bytes()) for path in _paths_of(entry))
        elif _has_header(entry):
            yield name, _fits_of(entry)
        elif entry is not frames:
            yield from frame_files(entry, name, folder)
        else:
            file = io.BytesIO()
            np.save(file, _filled(_shaped(entry)), allow_pickle=False)
            yield name, file.getvalue()


def peak_in_unit_of(frames: Any, peak: Any, name: str) -> Any:
    """A star's peak as a number in the frames' own unit. That of files is taken on trust."""
    while isinstance(frames, list | tuple) and frames:
        frames = frames[0]
    unit = getattr(frames, "unit", None) or getattr(peak, "unit", None)
    return in_unit(peak, unit, name)


def _value_of(node: Any) -> Any:
    """As YAML 1.2 has it. PyYAML's own 1.1 would take 1e8 for text, and 010 for 8."""
    if isinstance(node, yaml.SequenceNode):
        return [_value_of(item) for item in node.value]
    if isinstance(node, yaml.MappingNode):
        fields = {key.value: _value_of(value) for key, value in node.value}
        if len(fields) < len(node.value):
            raise yaml.YAMLError(f"a key is given twice{node.start_mark}")
        return {**fields.pop("<<", {}), **fields}
    if node.style:
        return node.value
    number = re.sub("[\u2212\u2013]", "-", node.value)
    if re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", number):
        return int(number) if number.isdigit() else float(number)
    words = {"true": True, "false": False, "null": None, "~": None, "": None}
    return words.get(node.value.lower(), node.value)


def read_request(path: Path) -> dict[str, Any]:
    """A JSON or YAML file."""
    try:
        node = yaml.compose(path.read_bytes(), yaml.BaseLoader)
        if not isinstance(node, yaml.MappingNode):
            raise yaml.YAMLError("holds no fields")
        request: dict[str, Any] = _value_of(node)
    except yaml.YAMLError as error:
        raise FluxfloorError("invalid-text", f"{path}: {error}") from None
    return request


def table_bytes(table: Any) -> bytes:
    """A file's bytes, or an Astropy table as ECSV, which keeps its units."""
    if is_path(table):
        return Path(table).expanduser().read_bytes()
    table = Table(table)
    for name in table.colnames:
        wanted, unit = unit_of(name), table[name].unit
        if unit and wanted and wanted.is_equivalent(unit):
            table[name] = table[name] * unit.to(wanted)
            table[name].unit = wanted
    file = io.StringIO()
    table.write(file, format="ascii.ecsv", delimiter=",")
    return file.getvalue().encode()


def read_observation(path: Path) -> dict[str, Any]:
    """An observation's file, whose paths start at its own folder."""
    request = read_request(path)

    def located(given: Any) -> Any:
        return list(map(located, given)) if isinstance(given, list) else path.parent / str(given)

    places: list[tuple[Any, str]] = [
        (request, field) for field in ("frames", "science", "reference")
    ]
    places += [(request.get("instrument"), "psf"), (request.get("telemetry"), "table")]
    if isinstance(request.get("derotateDeg"), str):
        places.append((request, "derotateDeg"))
    for owner, field in places:
        if isinstance(owner, dict) and owner.get(field):
            owner[field] = located(owner[field])
    return request
