"""BERT and its close relatives, run from their safetensors weights without PyTorch.

Most models on the hub are not exported to ONNX, and the exporter itself needs PyTorch.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from emograph.scoring.runtime import Singles, open_session

WEIGHTS = "model.safetensors"
_MICROSOFT = "com.microsoft"  # the domain of ONNX Runtime's own operators
_ROBERTAS = ("roberta", "xlm-roberta", "camembert")
_MOST_LAYER_WEIGHTS = 400_000_000  # an ONNX graph holds 2 GB
_OTHER_SPELLINGS = {
    "transformer.layer": "encoder.layer",
    "attention.q_lin": "attention.self.query",
    "attention.k_lin": "attention.self.key",
    "attention.v_lin": "attention.self.value",
    "attention.out_lin": "attention.output.dense",
    "sa_layer_norm": "attention.output.LayerNorm",
    "ffn.lin1": "intermediate.dense",
    "ffn.lin2": "output.dense",
    "output_layer_norm": "output.LayerNorm",
    "LayerNorm.gamma": "LayerNorm.weight",
    "LayerNorm.beta": "LayerNorm.bias",
}


def is_supported(config: Mapping[str, Any]) -> bool:
    size = 12 * config.get("num_hidden_layers", 0) * config.get("hidden_size", 0) ** 2
    return (
        config.get("model_type") in ("bert", "distilbert", *_ROBERTAS)
        and config.get("hidden_act", config.get("activation", "gelu")) == "gelu"
        and config.get("position_embedding_type", "absolute") == "absolute"
        and "bfloat16" not in (config.get("dtype"), config.get("torch_dtype"))
        and not config.get("is_decoder")
        and size <= _MOST_LAYER_WEIGHTS
    )


def first_position(config: Mapping[str, Any]) -> int:
    """RoBERTa counts positions from after its padding token."""
    return int(config.get("pad_token_id", 1)) + 1 if config.get("model_type") in _ROBERTAS else 0


class Bert:
    """With `quantised`, the layers multiply 8-bit numbers, which is faster and less exact."""

    def __init__(self, folder: Path, config: Mapping[str, Any], quantised: bool = False) -> None:
        from safetensors.numpy import load_file

        self._config = config
        self._weights = {
            _usual_name(name): values.astype(np.float32, copy=False)
            for name, values in load_file(folder / WEIGHTS).items()
        }
        self._session = open_session(_Layers(self._weights, config, quantised).serialised())

    def outputs(self, tokens: list[int]) -> list[Singles]:
        """One array, with the last layer's vector for each token."""
        places = first_position(self._config) + np.arange(len(tokens))
        embedded = self._weights["embeddings.word_embeddings.weight"][tokens]
        if (types := self._weights.get("embeddings.token_type_embeddings.weight")) is not None:
            embedded += types[0]
        embedded += self._weights["embeddings.position_embeddings.weight"][places]
        return list(self._session.run(None, {"embedded": embedded}))

    def logits(self, tokens: list[int]) -> Singles:
        """A classifier's outputs, which it computes from the first token's vector."""
        first, family = self.outputs(tokens)[0][0], self._config["model_type"]
        if family == "distilbert":
            return self._dense("classifier", np.maximum(self._dense("pre_classifier", first), 0))
        if family == "bert":
            return self._dense("classifier", np.tanh(self._dense("pooler.dense", first)))
        return self._dense("classifier.out_proj", np.tanh(self._dense("classifier.dense", first)))

    def _dense(self, name: str, values: Singles) -> Singles:
        product = np.einsum("ij,j", self._weights[f"{name}.weight"], values)
        return np.asarray(product + self._weights[f"{name}.bias"])


def _usual_name(name: str) -> str:
    for prefix in ("bert.", "distilbert.", "roberta."):
        name = name.removeprefix(prefix)
    for theirs, ours in _OTHER_SPELLINGS.items():
        name = name.replace(theirs, ours)
    return name


class _Layers:
    """Builds the encoder's layers as an ONNX graph, and takes their weights out of `weights`.

    Methods take and return the names of the graph's values.
    """

    def __init__(
        self, weights: dict[str, Singles], config: Mapping[str, Any], quantised: bool
    ) -> None:
        self._weights, self._quantised = weights, quantised
        self._layers = config.get("num_hidden_layers") or config["n_layers"]
        self._heads = config.get("num_attention_heads") or config["n_heads"]
        self._epsilon = float(config.get("layer_norm_eps", 1e-12))
        self._width = len(weights["embeddings.LayerNorm.weight"])
        self._nodes: list[Any] = []
        self._constants: list[Any] = []

    def serialised(self) -> bytes:
        from onnx import TensorProto, helper

        states = self._normalised("embeddings.LayerNorm", "embedded")
        for number in range(self._layers):
            states = self._layer(f"encoder.layer.{number}", states)
        ends = [
            [helper.make_tensor_value_info(name, TensorProto.FLOAT, ["tokens", self._width])]
            for name in ("embedded", states)
        ]
        graph = helper.make_graph(self._nodes, "layers", ends[0], ends[1], self._constants)
        operators = [helper.make_opsetid("", 17), helper.make_opsetid(_MICROSOFT, 1)]
        model = helper.make_model(graph, opset_imports=operators, ir_version=8)
        return bytes(model.SerializeToString())

    def _layer(self, name: str, states: str) -> str:
        attended = self._attention(f"{name}.attention.self", states)
        states = self._added(f"{name}.attention.output", attended, states)
        wide = self._dense(f"{name}.intermediate.dense", states)
        return self._added(f"{name}.output", self._node("Gelu", wide, domain=_MICROSOFT), states)

    def _attention(self, name: str, states: str) -> str:
        by_head = self._constant(np.array([0, self._heads, -1], np.int64))
        orders = {"query": [1, 0, 2], "key": [1, 2, 0], "value": [1, 0, 2]}
        query, key, value = (
            self._node(
                "Transpose",
                self._node("Reshape", self._dense(f"{name}.{part}", states), by_head),
                perm=order,
            )
            for part, order in orders.items()
        )
        scale = self._constant(np.array((self._width / self._heads) ** -0.5, np.float32))
        shares = self._node("Softmax", self._node("Mul", self._node("MatMul", query, key), scale))
        mixed = self._node("Transpose", self._node("MatMul", shares, value), perm=[1, 0, 2])
        return self._node("Reshape", mixed, self._constant(np.array([0, -1], np.int64)))

    def _added(self, name: str, change: str, states: str) -> str:
        total = self._node("Add", self._dense(f"{name}.dense", change), states)
        return self._normalised(f"{name}.LayerNorm", total)

    def _normalised(self, name: str, states: str) -> str:
        terms = (self._constant(self._weights.pop(f"{name}.{part}")) for part in ("weight", "bias"))
        return self._node("LayerNormalization", states, *terms, epsilon=self._epsilon)

    def _dense(self, name: str, states: str) -> str:
        matrix, bias = self._weights.pop(f"{name}.weight").T, self._weights.pop(f"{name}.bias")
        if not self._quantised:
            return self._node("Gemm", states, self._constant(matrix), self._constant(bias))
        # Seven bits, since processors without VNNI overflow on eight.
        steps = np.maximum(np.abs(matrix).max(axis=0), 1e-12) / 63
        rounded, zero = np.round(matrix / steps).astype(np.int8), np.zeros(len(steps), np.int8)
        terms = map(self._constant, (rounded, steps, zero, bias))
        return self._node("DynamicQuantizeMatMul", states, *terms, domain=_MICROSOFT)

    def _constant(self, values: Any) -> str:
        from onnx.numpy_helper import from_array

        name = f"constant{len(self._constants)}"
        self._constants.append(from_array(values, name))
        return name

    def _node(self, operator: str, *inputs: str, **attributes: Any) -> str:
        from onnx.helper import make_node

        name = f"value{len(self._nodes)}"
        self._nodes.append(make_node(operator, inputs, [name], **attributes))
        return name
