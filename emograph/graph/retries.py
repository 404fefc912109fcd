"""The one retry policy: which failures pass by themselves, and how long to wait for them."""

import time
from collections.abc import Callable
from typing import TypeVar

from emograph.graph.failures import ConnectionLost, Refused
from emograph.progress import warn

Result = TypeVar("Result")

PATIENCE = 30.0  # seconds from the first failure
FIRST_CONTACT_PATIENCE = 3.0  # a server that never answered is more likely misnamed than down
_FIRST_PAUSE, _LONGEST_PAUSE = 0.02, 2.0
_QUIET = 1.0  # a shorter wait is not reported
_CLEAN_UP = 5.0  # for so long after giving up, each statement gets a single try
# A lack of memory is also classed as transient, but trying again does not cure it.
_TEMPORARY = ("DeadlockDetected", "NotALeader", "LeaderSwitch", "Outdated")


class Retries:
    """The retries of one connection. `may_return` tells whether its server can still come back."""

    def __init__(self, uri: str, may_return: Callable[[], bool]) -> None:
        self._uri = uri
        self._may_return = may_return
        self._gave_up = self._reported = -float("inf")

    def run(self, work: Callable[[], Result]) -> Result:
        """Call `work` until it succeeds, fails for good, or the patience is used up."""
        began, first_failure, pause = time.monotonic(), None, _FIRST_PAUSE
        while True:
            try:
                return work()
            except (ConnectionLost, Refused) as failure:
                now = time.monotonic()
                first_failure = first_failure or now
                if not self._may_pass(failure) or now < self._gave_up + _CLEAN_UP:
                    raise
                if isinstance(failure, ConnectionLost) and not failure.reached:
                    if now >= began + FIRST_CONTACT_PATIENCE:
                        raise
                elif now >= first_failure + PATIENCE:
                    self._gave_up = now
                    raise
                elif now >= first_failure + _QUIET and self._reported < first_failure:
                    self._reported = now
                    warn(f"Waiting for Neo4j at {self._uri}, for up to {PATIENCE:.0f} seconds.")
            time.sleep(pause)
            pause = min(2 * pause, _LONGEST_PAUSE)

    def _may_pass(self, failure: ConnectionLost | Refused) -> bool:
        if isinstance(failure, Refused):
            return failure.code.endswith(_TEMPORARY)
        return self._may_return()
