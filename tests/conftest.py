import os
from pathlib import Path

import pytest
from hypothesis import settings

from emograph.errors import Spelling

pytest_plugins = ["tests.support.database", "tests.support.browser"]

# Tests already fill every core, where OpenBLAS's waiting threads would only take time from them.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")

Spelling.flags = True  # tests check messages as they are written

SHARED = Path(__file__).parents[2] / "shared"


_SLOW_FIXTURES = {"server", "killable_server", "chromium", "shared"}


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if _SLOW_FIXTURES & set(getattr(item, "fixturenames", ())):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def shared():
    """The folder of real logs and Bloom exports, which are not ours to distribute."""
    if not SHARED.is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("needs the reference data")
    return SHARED
