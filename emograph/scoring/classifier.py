"""Any text classifier from the Hugging Face hub or a folder. Its own code is never run."""

import re
import threading
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from emograph.errors import ConfigError, FileError
from emograph.extras import require_extra
from emograph.scoring import bert
from emograph.scoring.hub import ModelFiles, loading, require_libraries
from emograph.scoring.runtime import ExportedNetwork, Singles
from emograph.scoring.tokens import Tokens, tokenizer_files

_MOST_TOKENS = 256
_EXPORTS = ("model.onnx", "onnx/model.onnx")
_ONLY_ENGLISH = re.compile(
    r"""^language:\s*(?:- |\[)?["']?(?:en|english)["']?\]?[ \t\r]*$(?!\s*- )""", re.I | re.M
)


class Classifier:
    """Its outputs are the probabilities of its labels, or the one number of a regression."""

    def __init__(self, place: str) -> None:
        require_libraries("hf:MODEL")
        self._files = ModelFiles(place, "hf")
        self._config = self._files.config()
        # A folder's path may hold its owner's name, and pages get passed on.
        self._name = place if self._files.on_hub else self._files.folder.resolve().name
        self._require_plain_classifier()
        labels = self._config.get("id2label") or {"0": "LABEL_0", "1": "LABEL_1"}
        with loading(self._files.folder):
            self.outputs: Sequence[str] = [str(labels[key]) for key in sorted(labels, key=int)]
        self.identity = f"classifier {_MOST_TOKENS} {self._files.identity}"
        self.english_only = bool(_ONLY_ENGLISH.search(self._files.card().partition("\n---")[0]))
        self._logits: Callable[[str], Singles]

    def name(self, emotion: str) -> str:
        return f"classifier {self._name}"

    def load(self) -> None:
        folder, config = self._files.folder, self._config
        names = self._files.fetch(self._choose)
        if not names:
            raise FileError(f"The model {self._name} has no weights, or no tokenizer.")
        with loading(folder):
            positions = config.get("max_position_embeddings", 512) - bert.first_position(config)
            most = min(positions, _MOST_TOKENS)
            if runnable := self._for_onnx_runtime(names):
                tokens, weights = Tokens(folder, most), runnable[-1]
                network = (
                    ExportedNetwork(folder / weights)
                    if weights in _EXPORTS
                    else bert.Bert(folder, config)
                )
                self._logits = lambda text: network.logits(tokens(text))
            else:
                self._logits = _with_transformers(folder, most, self._name)
            if self._logits("test").shape != (len(self.outputs),):
                raise FileError(f"The model {self._name} does not give one number for each label.")

    def score(self, text: str) -> Sequence[float]:
        from scipy.special import expit, softmax  # slow to import, and needless with a full cache

        logits = self._logits(text)
        kind = self._config.get("problem_type")
        if kind == "multi_label_classification":
            return list(expit(logits))
        return list(logits if len(logits) == 1 else softmax(logits))

    def _require_plain_classifier(self) -> None:
        if self._config.get("auto_map"):
            raise ConfigError(
                f"The model {self._name} needs code of its own, which emograph never runs. "
                "Choose another, or call it from a function: --valence FILE.py:FUNCTION."
            )
        kinds = self._config.get("architectures") or []
        if kinds and not any(str(kind).endswith("ForSequenceClassification") for kind in kinds):
            raise ConfigError(
                f"The model {self._name} is a {kinds[0]}, which is no text classifier. Choose one "
                "for text classification, such as "
                "hf:distilbert/distilbert-base-uncased-finetuned-sst-2-english."
            )

    def _choose(self, names: list[str]) -> list[str]:
        """The weights come last, so that their presence shows that a download was complete."""
        if runnable := self._for_onnx_runtime(names):
            return runnable
        top = [name for name in names if "/" not in name]
        weights = [name for name in top if name.endswith(".safetensors")] or [
            name for name in top if re.fullmatch(r"pytorch_model.*\.bin", name)
        ]
        others = [name for name in top if name.endswith((".json", ".txt", ".model"))]
        if not (weights and any(re.search(r"token|vocab|\.model$", name) for name in others)):
            return []
        for module in ("torch", "transformers"):
            require_extra(module, f"The model {self._name}", "transformers")
        return [*others, *weights]

    def _for_onnx_runtime(self, names: list[str]) -> list[str]:
        if not (tokenizer := tokenizer_files(names)):
            return []
        if bert.WEIGHTS in names and bert.is_supported(self._config):
            return [*tokenizer, bert.WEIGHTS]
        for export in _EXPORTS:
            if export in names:
                return [*tokenizer, *(n for n in names if n == f"{export}_data"), export]
        return []


def _with_transformers(folder: Path, most_tokens: int, name: str) -> Callable[[str], Singles]:
    import torch
    from transformers import AutoModelForSequenceClassification, AutoTokenizer

    safely = {"trust_remote_code": False, "local_files_only": True}
    tokenizer = AutoTokenizer.from_pretrained(folder, **safely)
    model, report = AutoModelForSequenceClassification.from_pretrained(
        folder, weights_only=True, output_loading_info=True, **safely
    )
    if report["missing_keys"]:  # transformers would fill them with random numbers
        raise FileError(f"The model {name} lacks weights, such as {min(report['missing_keys'])}.")
    model.float().eval()
    one_at_a_time = threading.Lock()  # PyTorch uses all cores by itself

    def logits(text: str) -> Singles:
        with one_at_a_time, torch.inference_mode():
            inputs = tokenizer(text, truncation=True, max_length=most_tokens, return_tensors="pt")
            return np.asarray(model(**inputs).logits[0].numpy())

    return logits
