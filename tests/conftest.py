import signal
from pathlib import Path

import pytest

from tests.browser.dashboard import chromium

SHARED_CASES = Path(__file__).resolve().parents[2] / "shared" / "cases"


@pytest.fixture(scope="session")
def cases():
    """The folder of public cases with known answers, which is not part of the project."""
    if not SHARED_CASES.is_dir():
        pytest.skip("needs the public cases in ../shared/cases")
    return SHARED_CASES


@pytest.fixture(scope="session")
def browser():
    with chromium() as launched:
        yield launched


@pytest.fixture
def ctrl_c():
    """Ctrl-C as in a terminal, even if the tests run as a background job."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield signal.default_int_handler
    signal.signal(signal.SIGINT, previous)
