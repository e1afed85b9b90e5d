"""Requests to the REST API, with its errors and its waits."""

import http.client
import json
import time
from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import quote, urlsplit

import requests

from .errors import FluxfloorError

_TIMEOUTS = (20, 600)
_PATIENCE_SECONDS = 3600
_MOST_REFUSALS = 10


def _error_of(status: int, body: bytes, url: str) -> FluxfloorError:
    try:
        problem = json.loads(body)
        return FluxfloorError(problem["code"], problem["detail"], problem.get("errors", ()))
    except (ValueError, KeyError, TypeError):
        if status == 413:
            return FluxfloorError("limit-exceeded", f"The body is too large for a proxy at {url}.")
        code = "unavailable" if status >= 500 else "invalid-request"
        return FluxfloorError(code, f"{url} answered {status}, and not as fluxfloor does.")


def _refusal_of_size(request: requests.PreparedRequest) -> FluxfloorError | None:
    """A server that refuses a body hangs up while it is sent. Its headers alone get the answer."""
    address = urlsplit(str(request.url))
    kind = http.client.HTTPSConnection if address.scheme == "https" else http.client.HTTPConnection
    connection = kind(address.netloc, timeout=3)
    try:
        connection.request("POST", request.path_url, headers=dict(request.headers))
        answer = connection.getresponse()
        return _error_of(answer.status, answer.read(), str(request.url))
    except (OSError, http.client.HTTPException):
        return None
    finally:
        connection.close()


class Transport:
    def __init__(self, url: str, token: str | None) -> None:
        if urlsplit(url).scheme not in ("http", "https"):
            example = "such as http://127.0.0.1:3000"
            raise FluxfloorError("invalid-request", f'The server "{url}" is not a URL {example}.')
        self.url = url.rstrip("/")
        self.session = requests.Session()
        if token:
            self.session.headers["Authorization"] = f"Bearer {token}"
            # Else an entry in ~/.netrc would replace the token.
            self.session.auth = lambda request: request
        if urlsplit(url).hostname in ("127.0.0.1", "localhost", "::1"):
            self.session.trust_env = False

    def _send_once(self, method: str, url: str, options: Mapping[str, Any]) -> requests.Response:
        try:
            return self.session.request(method, url, timeout=_TIMEOUTS, **options)
        except requests.RequestException as error:
            sent = error.request
            found = None
            if isinstance(sent, requests.PreparedRequest) and sent.body:
                found = _refusal_of_size(sent)
            detail = f"No answer from {self.url}. Check that fluxfloor runs there."
            raise found or FluxfloorError("unavailable", detail) from error

    def send(self, method: str, steps: Sequence[str], **options: Any) -> requests.Response:
        """Asks again while a worker is computing, after a proxy's 504, and when rate-limited."""
        if any(step in ("", ".", "..") for step in steps):
            raise FluxfloorError("invalid-request", f"{steps[-1]!r} cannot be a name or an id.")
        url = "/".join([self.url, "v1", *(quote(step, safe="") for step in steps)])
        give_up_at, refusals = time.monotonic() + _PATIENCE_SECONDS, 0
        while True:
            answer = self._send_once(method, url, options)
            if answer.ok:
                return answer
            error = _error_of(answer.status_code, answer.content, url)
            is_computing = any(field["path"] == "worker" for field in error.errors)
            is_passing = error.code == "rate-limited" or answer.status_code == 504
            refusals += is_passing
            is_waiting = is_computing or (is_passing and refusals <= _MOST_REFUSALS)
            if not is_waiting or time.monotonic() > give_up_at:
                raise error
            wait = answer.headers.get("Retry-After", "")
            time.sleep(int(wait) if wait.isdigit() else 1)

    def json(self, method: str, *steps: str, **options: Any) -> Any:
        answer = self.send(method, steps, **options)
        try:
            return answer.json()
        except ValueError:
            detail = f"{answer.url} did not answer with JSON. Is that a fluxfloor server?"
            raise FluxfloorError("invalid-text", detail) from None

    def items(self, *steps: str, **query: Any) -> list[Any]:
        """Every page of a list."""
        found: list[Any] = []
        while True:
            page = self.json("GET", *steps, params=query)
            if isinstance(page, list):
                return page
            found += page["items"]
            if not page.get("nextCursor"):
                return found
            query["cursor"] = page["nextCursor"]
