"""A client of fluxfloor: Monte Carlo detection limits for coronagraphs.

with fluxfloor.connect() as client:
    sweep = client.run(noise={"kind": "power-law", "totalRmsNm": 1}, companions="all")
    sweep.plot_contrast_curve()
"""

from .client import Client, connect
from .errors import FluxfloorError, FluxfloorWarning
from .hcipy_model import instrument_from_hcipy
from .jobs import Job, Observation, Study, Sweep
from .units import LAMBDA_OVER_D

__all__ = [
    "LAMBDA_OVER_D",
    "Client",
    "FluxfloorError",
    "FluxfloorWarning",
    "Job",
    "Observation",
    "Study",
    "Sweep",
    "connect",
    "instrument_from_hcipy",
]
