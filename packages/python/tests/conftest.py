"""test/python/client.test.ts runs these against a stack of its own, with the toy instrument."""

import fluxfloor
import pytest


@pytest.fixture
def client():
    with fluxfloor.connect(progress=False) as connected:
        yield connected
