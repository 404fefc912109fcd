"""ONNX Runtime, set up so that a text's result never depends on other texts."""

from collections.abc import Sequence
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

    def __init__(self, path: Path, inner_values: Sequence[str] = ()) -> None:
        """`inner_values` are names in the graph, which become further outputs."""
        self._session = open_session(_with_outputs(path, inner_values) if inner_values else path)
        self._inputs = [entry.name for entry in self._session.get_inputs()]

    def outputs(self, tokens: list[int]) -> list[Singles]:
        ids = np.array([tokens], dtype=np.int64)
        known = {"input_ids": ids, "attention_mask": ids * 0 + 1, "token_type_ids": ids * 0}
        batches = self._session.run(None, {name: known[name] for name in self._inputs})
        return [batch[0] for batch in batches]

    def logits(self, tokens: list[int]) -> Singles:
        return self.outputs(tokens)[0]


def _with_outputs(path: Path, names: Sequence[str]) -> bytes:
    import onnx

    model = onnx.load(path, load_external_data=False)
    model.graph.output.extend(map(onnx.helper.make_empty_tensor_value_info, names))
    return bytes(model.SerializeToString())
