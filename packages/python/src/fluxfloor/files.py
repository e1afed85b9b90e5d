"""Arrays and paths as the bytes that the service reads."""

import glob
import io
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import astropy.units as u
import numpy as np
import yaml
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
    if isinstance(array, list | tuple) and any(np.ma.is_masked(item) for item in array):
        array = np.ma.stack(array)
    if not np.ma.is_masked(array):
        return np.asarray(array)
    return np.ma.filled(array.astype(np.result_type(array.dtype, np.float32)), np.nan)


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


def frame_files(frames: Any) -> list[tuple[str, bytes]]:
    """The name and bytes of an array, or of each file of some paths, folders or patterns."""
    if is_path(frames):
        frames = [frames]
    if isinstance(frames, list | tuple) and frames and all(map(is_path, frames)):
        return [(path.name, path.read_bytes()) for each in frames for path in _paths_of(each)]
    file = io.BytesIO()
    np.save(file, _filled(_shaped(frames)), allow_pickle=False)
    return [("frames.npy", file.getvalue())]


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
    places = [(request, "science"), (request, "reference"), (request.get("instrument"), "psf")]
    for owner, field in places:
        if isinstance(owner, dict) and owner.get(field):
            given = owner[field] if isinstance(owner[field], list) else [owner[field]]
            owner[field] = [path.parent / str(each) for each in given]
    return request
