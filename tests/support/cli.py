import json
import os
import subprocess
import sys

COMMAND = [sys.executable, "-m", "emograph"]


def emograph(*arguments, code=0, env=None, cwd=None):
    """Run the real command in a process of its own, and check how it exits."""
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        capture_output=True,
        encoding="utf-8",
        env={**os.environ, **(env or {})},
        cwd=cwd,
        stdin=subprocess.DEVNULL,
    )
    assert done.returncode == code, done.stderr
    assert "Traceback" not in done.stderr
    return done


def emograph_json(*arguments, **options):
    return json.loads(emograph(*arguments, "--json", **options).stdout)
