"""Real forums' exports, read into a history."""

from emograph.logs.arrivals import arrivals_from
from emograph.logs.log import Log, LogFile
from emograph.logs.reading import read_log
from emograph.logs.table import Refusal

__all__ = ["Log", "LogFile", "Refusal", "arrivals_from", "read_log"]
