"""The rows of all files together, with their users and threads numbered."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from emograph.arrays import Bools, Floats, Ints
from emograph.logs.names import Names
from emograph.logs.rows import flags


@dataclass(frozen=True)
class Events:
    """Each array has one entry per row, in the order of the files.

    Attributes:
        rows: The other columns that `Part.rows` had.
        file_ends: The row at which each file ends.
        has_distinct_ids: Every row is known to have an id of its own.
    """

    times: Ints
    opens: Bools
    users: Names
    threads: Names
    rows: pa.Table
    file_ends: Ints
    has_distinct_ids: bool

    def has(self, column: str) -> bool:
        return column in self.rows.column_names

    def flag(self, column: str, order: Ints) -> Bools:
        return flags(self.rows[column])[order] if self.has(column) else np.zeros(len(order), bool)

    def emotion(self, column: str, order: Ints) -> Floats:
        if not self.has(column):
            return np.full(len(order), np.nan)
        return np.asarray(self.rows[column].to_numpy()[order])
