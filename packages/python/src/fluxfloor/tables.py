"""The service's rows as Astropy tables, and its images as arrays."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from astropy.table import Column, MaskedColumn, Table
from numpy.typing import NDArray

from .units import unit_of


def _column(name: str, values: list[Any], unit: Any) -> Any:
    if name == "assumes":
        values = [" ".join(value or ()) for value in values]
    known = [value for value in values if value is not None]
    if all(isinstance(value, bool) for value in known) and known:
        blank: Any = False
    elif all(isinstance(value, int | float) for value in known):
        # JSON writes 4.0 as 4, so only counts are taken for whole numbers.
        is_count = name in ("cutoff", "angles", "row", "column", "index", "falseAlarms")
        blank = 0 if is_count else np.nan
    else:
        blank, unit = "", None
        values = [v if v is None or isinstance(v, str) else json.dumps(v) for v in values]
    data = np.array([blank if value is None else value for value in values], dtype=type(blank))
    if len(known) == len(values):
        return Column(data, name=name, unit=unit)
    return MaskedColumn(data, name=name, unit=unit, mask=[value is None for value in values])


def table_of(
    rows: Sequence[Mapping[str, Any]],
    meta: Mapping[str, Any],
    units: Mapping[str, Any] | None = None,
) -> Any:
    """Columns have the API's names, and a null is masked."""
    names = dict.fromkeys(name for row in rows for name in row)
    columns = [
        _column(name, [row.get(name) for row in rows], (units or {}).get(name, unit_of(name)))
        for name in names
    ]
    return Table(columns, meta=dict(meta))


def array_of(image: Mapping[str, Any]) -> NDArray[np.float64]:
    """By row and column, with NaN where the image has no value."""
    return np.array(image["values"], dtype=float).reshape(image["height"], image["width"])
