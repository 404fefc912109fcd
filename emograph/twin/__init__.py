"""The twin of a real forum: a marked branching (Hawkes) process on its users and threads."""

from emograph.twin.model import Twin

__all__ = ["Twin"]
