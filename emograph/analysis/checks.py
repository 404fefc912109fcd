"""Arguments that several analyses share."""

from emograph.errors import ConfigError


def check_width(width: int) -> None:
    if width < 1:
        raise ConfigError(f"A bin must be at least one step wide, not {width}.")


def check_cells(cells: int) -> None:
    if cells < 1:
        raise ConfigError(f"A grid needs at least one cell each way, not {cells}.")
