"""From a text to the numbers that a network reads."""

import json
from collections.abc import Collection
from pathlib import Path
from typing import Any

from emograph.scoring.hub import read_json

_CHARACTERS_PER_TOKEN = 20  # far more than any language needs


def tokenizer_files(names: Collection[str]) -> list[str]:
    """Those of a model's files that `Tokens` needs, or none if they are not there."""
    if "tokenizer.json" in names:
        return ["tokenizer.json"]
    if "vocab.txt" not in names:
        return []
    return [name for name in ("tokenizer_config.json", "vocab.txt") if name in names]


class Tokens:
    """A model's tokenizer. It never pads, and cuts a text after `most` tokens."""

    def __init__(self, folder: Path, most: int) -> None:
        from tokenizers import Tokenizer

        path = folder / "tokenizer.json"
        described = read_json(path) if path.exists() else _word_pieces(folder)
        cut = {"direction": "Right", "max_length": most, "strategy": "LongestFirst", "stride": 0}
        tokenizer = Tokenizer.from_str(json.dumps(described | {"padding": None, "truncation": cut}))
        # From release 1.0 on, a tokenizer must be compiled before it encodes.
        self._tokenizer = tokenizer.compile() if hasattr(tokenizer, "compile") else tokenizer
        self._most_characters = most * _CHARACTERS_PER_TOKEN

    def __call__(self, text: str) -> list[int]:
        start = text[: self._most_characters].encode(errors="replace").decode()
        return list(self._tokenizer.encode(start).ids)


def _word_pieces(folder: Path) -> dict[str, Any]:
    """BERT's tokenizer, for the older models that bring only a list of word pieces."""
    pieces = (folder / "vocab.txt").read_text(encoding="utf-8").removesuffix("\n").split("\n")
    numbers = {piece: number for number, piece in enumerate(pieces)}
    path = folder / "tokenizer_config.json"
    settings = read_json(path) if path.exists() else {}
    return {
        "version": "1.0",
        "added_tokens": [],
        "normalizer": {
            "type": "BertNormalizer",
            "clean_text": True,
            "handle_chinese_chars": settings.get("tokenize_chinese_chars", True),
            "strip_accents": settings.get("strip_accents"),
            "lowercase": settings.get("do_lower_case", True),
        },
        "pre_tokenizer": {"type": "BertPreTokenizer"},
        "post_processor": {
            "type": "BertProcessing",
            "sep": ["[SEP]", numbers["[SEP]"]],
            "cls": ["[CLS]", numbers["[CLS]"]],
        },
        "decoder": None,
        "model": {
            "type": "WordPiece",
            "unk_token": "[UNK]",
            "continuing_subword_prefix": "##",
            "max_input_chars_per_word": 100,
            "vocab": numbers,
        },
    }
