"""ONNX Runtime, set up so that a text's result never depends on other texts."""

from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Singles: TypeAlias = NDArray[np.float32]


def open_session(model: Path | bytes) -> Any:
    """A session that computes on its caller's thread, so the number of cores changes no sum."""
    import onnxruntime

    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = 1
    options.log_severity_level = 3
    return onnxruntime.InferenceSession(model, options, providers=["CPUExecutionProvider"])


class ExportedNetwork:
    """A transformer that its publisher exported to ONNX.

    It gets one text at a time: a quantised network scales its numbers by the largest in the batch.
    """

    def __init__(self, path: Path) -> None:
        self._session = open_session(path)
        self._inputs = [entry.name for entry in self._session.get_inputs()]

    def __call__(self, tokens: list[int]) -> Singles:
        """The network's first output."""
        ids = np.array([tokens], dtype=np.int64)
        known = {"input_ids": ids, "attention_mask": ids * 0 + 1, "token_type_ids": ids * 0}
        first: Singles = self._session.run(None, {name: known[name] for name in self._inputs})[0]
        return np.asarray(first[0])
