"""The model: its rules, its stepper and the in-memory network. Nothing here does I/O."""

from emograph.model.simulation import runaway_message, simulate, trace_users
from emograph.model.stepper import Progress, Stepper

__all__ = ["Progress", "Stepper", "runaway_message", "simulate", "trace_users"]
