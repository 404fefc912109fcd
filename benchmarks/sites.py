"""A version of emograph with a local Neo4j of its own, in which commands and calls are timed."""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parents[1]
TRAVEL = ROOT.parent / "shared" / "data" / "se-travel"

# A process that stays, so that a call is timed without Python's start.
_CALLER = """
import json, sys, time
import emograph
for line in sys.stdin:
    name, arguments, options = json.loads(line)
    began = time.perf_counter()
    getattr(emograph, name)(*arguments, **options)
    print(time.perf_counter() - began, flush=True)
"""


class Site:
    """Runs emograph from `source`. `peak` is the most bytes that the last command held."""

    def __init__(self, source, folder):
        self.folder, self.peak = Path(folder), 0
        variables = {"PYTHONPATH": str(source), "EMOGRAPH_HOME": str(self.folder / "home")}
        elsewhere = {"NEO4J_URI": "", "EMOGRAPH_CREDENTIALS": "", "EMOGRAPH_MEMORY": ""}
        self._where = {"cwd": folder, "env": os.environ | variables | elsewhere, "text": True}
        self._caller = subprocess.Popen(
            [sys.executable, "-c", _CALLER],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            **self._where,
        )

    def command(self, *arguments):
        """The seconds that a command takes."""
        with (self.folder / "output").open("w+", encoding="utf-8") as output:
            began = time.perf_counter()
            program = [sys.executable, "-m", "emograph", *map(str, arguments)]
            process = subprocess.Popen(program, stdout=output, stderr=output, **self._where)
            _, status, usage = os.wait4(process.pid, 0)
            taken, process.returncode = time.perf_counter() - began, status
            self.peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
            output.seek(0)
            assert status == 0, output.read()
        return taken

    def call(self, name, *arguments, **options):
        """The seconds that one of emograph's functions takes."""
        print(json.dumps([name, arguments, options]), file=self._caller.stdin, flush=True)
        return float(self._caller.stdout.readline())

    def close(self):
        self._caller.communicate()
        self.command("db", "stop")


@contextmanager
def site(source=ROOT):
    with tempfile.TemporaryDirectory() as folder:
        opened = Site(source, folder)
        try:
            opened.command("db", "start")
            yield opened
        finally:
            opened.close()
