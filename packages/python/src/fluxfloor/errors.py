"""The service's errors and warnings, as Python's."""

import inspect
import warnings
from collections.abc import Iterable, Mapping


class FluxfloorError(Exception):
    """`code` is the service's stable one, and `errors` gives each wrong field's path and cause."""

    def __init__(self, code: str, message: str, errors: Iterable[Mapping[str, str]] = ()) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message
        self.errors = list(errors)

    def __str__(self) -> str:
        return f"{self.message} [{self.code}]"


class FluxfloorWarning(UserWarning):
    """Something to know before quoting a result. `code` is the service's stable one."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(code, message)
        self.code = code
        self.message = message

    def __str__(self) -> str:
        return f"{self.message} [{self.code}]"


def warn_of(found: Iterable[Mapping[str, str]]) -> None:
    """Issues each as a warning of the caller's own line."""
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    for warning in found:
        warnings.warn(FluxfloorWarning(warning["code"], warning["message"]), stacklevel=level)
