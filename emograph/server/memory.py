"""How much memory the local server may take."""

import os
import re
from contextlib import suppress
from pathlib import Path

import psutil

from emograph.errors import ConfigError, DatabaseError

MIB = 2**20
SMALLEST_HEAP = 256  # MiB, as are all sizes here
LARGEST_DEFAULT_HEAP = 4096
NEEDED_TO_START = 700
CONTAINER_LIMITS = ["/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"]


def heap_size() -> int:
    """EMOGRAPH_MEMORY, or else a third of the machine, up to 4 GiB."""
    total = min([psutil.virtual_memory().total, *_container_limits()]) // MIB
    if total < NEEDED_TO_START:
        raise DatabaseError(
            f"The local Neo4j needs {NEEDED_TO_START} MiB of memory, and this machine has {total}. "
            "Set NEO4J_URI to use a server elsewhere, or work with run folders "
            "(`emograph run --engine memory --out FOLDER`)."
        )
    wanted = os.environ.get("EMOGRAPH_MEMORY", "").strip()
    if not wanted:
        return max(SMALLEST_HEAP, min(LARGEST_DEFAULT_HEAP, total // 3))
    match = re.fullmatch(r"([0-9]{1,9}(?:\.[0-9]+)?) ?([mg])(?:i?b)?", wanted.lower())
    size = int(float(match[1]) * (1024 if match[2] == "g" else 1)) if match else 0
    if not SMALLEST_HEAP <= size <= total:
        raise ConfigError(
            f"EMOGRAPH_MEMORY is {wanted!r}. Set it to a size such as 2g, from {SMALLEST_HEAP}m "
            f"up to this machine's {total}m."
        )
    return size


def _container_limits() -> list[int]:
    limits = []
    for file in CONTAINER_LIMITS:
        with suppress(OSError, ValueError):  # no container, or the word "max"
            limits.append(int(Path(file).read_bytes()))
    return limits
