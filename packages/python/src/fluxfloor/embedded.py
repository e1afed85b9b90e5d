"""The stack that the command line uses when it is given no server."""

import json
import os
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

from .errors import FluxfloorError


def _command() -> list[str]:
    named = os.environ.get("FLUXFLOOR_COMMAND")
    if named:
        return shlex.split(named)
    # As npx does, look in the packages of this folder and of those above it first.
    folders = [Path.cwd(), *Path.cwd().parents]
    near = os.pathsep.join(str(folder / "node_modules" / ".bin") for folder in folders)
    found = shutil.which("fluxfloor", path=near) or shutil.which("fluxfloor")
    if found:
        return [found]
    checkout = next((f for f in folders if (f / "bin" / "fluxfloor.js").is_file()), None)
    if checkout:
        return ["node", str(checkout / "bin" / "fluxfloor.js")]
    raise FluxfloorError(
        "unavailable",
        "No server was named, and the fluxfloor command was not found. Give connect() a URL, "
        "install the npm package, or set FLUXFLOOR_COMMAND.",
    )


class EmbeddedStack:
    """Joins the stack of the data folder, or starts one. That never outlives this process."""

    def __init__(self) -> None:
        with tempfile.TemporaryFile() as log:
            try:
                # In a session of its own, it outlives Ctrl-C and so can be told to cancel.
                self._process = subprocess.Popen(
                    [*_command(), "lend"],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=log,
                    start_new_session=True,
                )
            except OSError as error:
                raise FluxfloorError("unavailable", f"fluxfloor did not start: {error}") from error
            try:
                line = self._process.stdout.readline() if self._process.stdout else b""
            except BaseException:
                self._process.terminate()
                self.close()
                raise
            if not line:
                self.close()
                log.seek(0)
                cause = log.read().decode(errors="replace").strip()
                raise FluxfloorError("unavailable", f"fluxfloor did not start: {cause}")
        address = json.loads(line)
        self.url: str = address["url"]
        self.token: str | None = address.get("token")

    def close(self) -> None:
        if self._process.returncode is None:
            self._process.communicate()
