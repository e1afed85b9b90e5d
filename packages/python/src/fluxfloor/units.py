"""Fields carry their unit in their name, such as `separationMas`."""

import re
from collections.abc import Mapping
from typing import Any

import astropy.units as u
import numpy as np

from .errors import FluxfloorError

LAMBDA_OVER_D = u.def_unit("lambda_over_D", format={"latex": r"\lambda/D", "unicode": "λ/D"})
u.add_enabled_units(LAMBDA_OVER_D)

_UNITS = {
    r"^separation(s|Error)?$|(?<!Per)LambdaD$": LAMBDA_OVER_D,
    r"Mas(Error)?$": u.mas,
    r"Deg(Error)?$": u.deg,
    r"Nm$": u.nm,
    r"^(psfC|c)enter$": u.pix,
    r"^hours$|Hours$|^elapsed(Low|High)$": u.hour,
    r"Minutes$": u.min,
    r"^(readS|s)econds$": u.s,
    r"^diameterM$": u.m,
    r"[dD]eltaMag$|Magnitude$": u.mag,
}


def unit_of(path: str) -> Any:
    """The unit of a field or column, by the last step of its path. None for a plain number."""
    name = path.rsplit(".", 1)[-1]
    return next((unit for ending, unit in _UNITS.items() if re.search(ending, name)), None)


def in_unit(quantity: Any, unit: Any, name: str) -> Any:
    """The value of a quantity, where a plain number is taken to be in that unit already."""
    if not isinstance(quantity, u.Quantity):
        return quantity
    try:
        return quantity.to_value(unit or u.dimensionless_unscaled)
    except u.UnitsError:
        wanted = f"in {unit}" if unit else "a plain number"
        raise FluxfloorError(
            "invalid-request", f"{name}: is {wanted}, which {quantity.unit} cannot give."
        ) from None


def _scale_of(value: Any, path: str) -> Any:
    """A scale such as `masPerPixel` may be an angle, or an angle for each pixel or λ/D."""
    if not isinstance(value, u.Quantity) or not path.startswith(("masPer", "pixelsPer")):
        return value
    above = u.mas if path.startswith("mas") else u.pix
    below = u.pix if path.endswith("Pixel") else LAMBDA_OVER_D
    units = [above / below, above] + ([u.dimensionless_unscaled] if above is u.pix else [])
    return in_unit(value, next(filter(value.unit.is_equivalent, units), above), path)


def to_plain(value: Any, path: str = "") -> Any:
    """A request for JSON: NumPy's values as Python's, and quantities in their field's unit."""
    value = in_unit(_scale_of(value, path), unit_of(path), path)
    if isinstance(value, Mapping):
        # A range's ends have the unit of the range, or of the field that is solved for.
        ends = str(value.get("for", path))
        return {
            key: to_plain(inner, ends if key in ("from", "to") else str(key))
            for key, inner in value.items()
            if inner is not None
        }
    if isinstance(value, np.ndarray | np.generic):
        return to_plain(value.tolist(), path)
    if isinstance(value, list | tuple | range):
        return [to_plain(item, path) for item in value]
    if isinstance(value, float) and not np.isfinite(value):
        raise FluxfloorError("invalid-request", f"{path}: is {value}, and must be finite.")
    return value
