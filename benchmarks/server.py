"""A local Neo4j for one benchmark, so that none touches the user's runs."""

import os
import tempfile
from contextlib import contextmanager
from unittest.mock import patch

from emograph.server import local
from emograph.server.home import Home


@contextmanager
def scratch_server():
    with (
        tempfile.TemporaryDirectory() as folder,
        patch.dict(os.environ, EMOGRAPH_HOME=folder, NEO4J_URI="", EMOGRAPH_CREDENTIALS=""),
    ):
        try:
            local.start(Home.default())
            yield
        finally:
            local.stop(Home.default())
