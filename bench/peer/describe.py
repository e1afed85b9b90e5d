"""Prints NumPy's version, and the build and kernel of the OpenBLAS that it has loaded."""

import ctypes
from itertools import product
from pathlib import Path

import numpy as np


def openblas_config() -> str:
    maps = Path("/proc/self/maps")
    lines = maps.read_text(encoding="utf-8").splitlines() if maps.exists() else []
    files = {line.split()[-1] for line in lines if "openblas" in line}
    for file, prefix, suffix in product(files, ("scipy_", ""), ("64_", "")):
        ask = getattr(ctypes.CDLL(file), f"{prefix}openblas_get_config{suffix}", None)
        if ask:
            ask.restype = ctypes.c_char_p
            return " ".join(ask().decode().split())
    return "a BLAS other than OpenBLAS"


print("NumPy", np.__version__, "on", openblas_config())
