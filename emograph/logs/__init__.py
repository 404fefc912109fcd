"""Real forums' exports, read into a history."""

from emograph.logs.arrivals import arrivals_from
from emograph.logs.log import Log, LogFile
from emograph.logs.reading import read_log

__all__ = ["Log", "LogFile", "arrivals_from", "read_log"]
