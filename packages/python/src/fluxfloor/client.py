"""The way in: instruments, series, and the three kinds of job."""

import os
import re
import uuid
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from .embedded import EmbeddedStack
from .errors import FluxfloorError, warn_of
from .files import is_path, npz_of, read_observation, read_request, table_bytes
from .jobs import Job, Observation, Study, Sweep
from .tables import table_of
from .transport import Transport
from .units import to_plain
from .uploads import with_uploads

if TYPE_CHECKING:
    from typing_extensions import Self

Request = Mapping[str, Any] | str | os.PathLike[str] | None
SomeJob = TypeVar("SomeJob", bound=Job)

_BYTES = {"Content-Type": "application/octet-stream"}


def _merged(request: Request, fields: Mapping[str, Any]) -> dict[str, Any]:
    """Keyword arguments win, and may be written as `frames_per_dataset` too."""
    if request is not None and not isinstance(request, Mapping):
        detail = f"{request} is a file, which takes no other fields. Give a dict."
        raise FluxfloorError("invalid-request", detail)
    camel = {re.sub(r"_(.)", lambda m: m[1].upper(), key): value for key, value in fields.items()}
    return {**(request or {}), **camel}


class Client:
    """`connect` makes one. `progress=False` turns its progress bars off."""

    def __init__(
        self, transport: Transport, stack: EmbeddedStack | None = None, progress: bool = True
    ) -> None:
        self._transport = transport
        self._stack = stack
        self.progress = progress
        self.url = transport.url

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Stops the embedded stack, if this client started it. What it stored stays."""
        self._transport.session.close()
        if self._stack:
            self._stack.close()

    def _upload(self, route: str, data: bytes, **query: Any) -> dict[str, Any]:
        stored: dict[str, Any] = self._transport.json(
            "POST", route, data=data, params=query, headers=_BYTES
        )
        warn_of(stored.get("warnings", ()))
        return stored

    def add_instrument(
        self,
        name: str,
        file: str | os.PathLike[str] | None = None,
        *,
        sensitivity_unit: str | None = None,
        mode_order: str | None = None,
        channel: int | str | None = None,
        **arrays: Any,
    ) -> dict[str, Any]:
        """Stores an instrument from a file or from its arrays, and gives its summary."""
        if (file is None) == (not arrays):
            raise FluxfloorError("invalid-request", "Give an instrument's file, or its arrays.")
        data = npz_of(arrays) if file is None else Path(file).read_bytes()
        options = {"sensitivityUnit": sensitivity_unit, "modeOrder": mode_order, "channel": channel}
        return self._upload("instruments", data, name=name, **options)

    def add_series(
        self,
        name: str,
        file: str | os.PathLike[str],
        *,
        unit: str | None = None,
        target_star: str | int | None = None,
        corrections: str | None = None,
    ) -> dict[str, Any]:
        """Stores a CSV of Zernike coefficients, for a sweep's `noise` of kind `series`."""
        data = Path(file).read_bytes()
        return self._upload(
            "series", data, name=name, unit=unit, targetStar=target_star, corrections=corrections
        )

    def instruments(self) -> Any:
        """A table of the built-in instruments, and the newest version of each stored one."""
        names = ("name", "modes", "darkHolePixels", "meanContrast", "wavelengthNm", "digest")
        found = self._transport.items("instruments")
        return table_of([{name: each[name] for name in names} for each in found], {})

    def _submit(
        self, kind: type[SomeJob], request: Request, fields: Mapping[str, Any], wait: bool
    ) -> SomeJob:
        # The key makes it safe to send again.
        body: dict[str, Any] = {"headers": {"Idempotency-Key": str(uuid.uuid4())}}
        if isinstance(request, str | os.PathLike) and not fields:
            body["data"] = Path(request).read_bytes()
        else:
            body["json"] = to_plain(_merged(request, fields))
        submitted = self._transport.json("POST", kind.ROUTE, **body)
        job = kind(self._transport, submitted["id"], self.progress)
        return job.wait(cancel_on_interrupt=True) if wait else job

    def run(self, sweep: Request = None, /, *, wait: bool = True, **fields: Any) -> Sweep:
        """Runs a sweep from a dict, a file or keyword arguments. Ctrl-C cancels it."""
        return self._submit(Sweep, sweep, fields, wait)

    def run_study(self, study: Request = None, /, *, wait: bool = True, **fields: Any) -> Study:
        """Runs a study. `targets` are rows, an Astropy table or a CSV's path. Ctrl-C cancels it."""
        if isinstance(study, str | os.PathLike):
            path = Path(study)
            if not fields and b"targets" not in path.read_bytes():
                return self._submit(Study, path, {}, wait)
            study = read_request(path)
            if isinstance(study.get("targets"), str):
                study["targets"] = path.parent / study["targets"]
        request = _merged(study, fields)
        targets = request.get("targets")
        if is_path(targets) or hasattr(targets, "colnames"):
            request["targets"] = self._upload("targets", table_bytes(targets))["items"]
        return self._submit(Study, request, {}, wait)

    def detect(
        self, observation: Request = None, /, *, wait: bool = True, **fields: Any
    ) -> Observation:
        """Searches frames with no sweep. Frames and a `psf` are paths, arrays, HDUs or CCDData."""
        folder = None
        if isinstance(observation, str | os.PathLike):
            folder = Path(observation).parent
            observation = read_observation(Path(observation))
        request = with_uploads(
            _merged(observation, fields),
            lambda data, query: self._upload("frames", data, **query)["digest"],
            folder,
        )
        return self._submit(Observation, request, {}, wait)

    def sweep(self, id: str) -> Sweep:
        """A sweep that was submitted earlier."""
        return Sweep(self._transport, id, self.progress)

    def study(self, id: str) -> Study:
        return Study(self._transport, id, self.progress)

    def observation(self, id: str) -> Observation:
        return Observation(self._transport, id, self.progress)


def connect(url: str | None = None, token: str | None = None, *, progress: bool = True) -> Client:
    """A client of the server at `url`, or at FLUXFLOOR_SERVER, with `token` or FLUXFLOOR_TOKEN.

    With neither it uses the command line's own stack, which it starts if none is running. Use it in
    a `with` block, so that the stack stops at the block's end.
    """
    url = url or os.environ.get("FLUXFLOOR_SERVER")
    if url:
        token = token or os.environ.get("FLUXFLOOR_TOKEN", "").strip()
        return Client(Transport(url, token), progress=progress)
    stack = EmbeddedStack()
    return Client(Transport(stack.url, stack.token), stack, progress)
