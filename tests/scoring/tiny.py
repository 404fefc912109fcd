"""Text classifiers of a few kilobytes, with seeded random weights, saved as on the hub."""

import json

import numpy as np
from safetensors.numpy import save_file

WORDS = ["[UNK]", "[PAD]", "[CLS]", "[SEP]", "[MASK]", "good", "bad", "day", "##s", "!", "the"]
WIDTH, WIDE, POSITIONS = 8, 12, 20
_ARCHITECTURES = {"bert": "Bert", "distilbert": "DistilBert", "roberta": "Roberta"}
_BERT_LAYER = (
    *("attention.self.query", "attention.self.key", "attention.self.value"),
    *("attention.output.dense", "intermediate.dense", "output.dense"),
    *("attention.output.LayerNorm", "output.LayerNorm"),
)
_DISTILBERT_LAYER = (
    *("attention.q_lin", "attention.k_lin", "attention.v_lin", "attention.out_lin"),
    *("ffn.lin1", "ffn.lin2", "sa_layer_norm", "output_layer_norm"),
)
_HEADS = {
    "bert": ("bert.pooler.dense", "classifier"),
    "distilbert": ("pre_classifier", "classifier"),
    "roberta": ("classifier.dense", "classifier.out_proj"),
}


def classifier(folder, family="distilbert", labels=("negative", "positive"), **changes):
    folder.mkdir(exist_ok=True)
    (folder / "vocab.txt").write_text("\n".join(WORDS) + "\n")
    if family == "distilbert":
        sizes = {"dim": WIDTH, "hidden_dim": WIDE, "n_heads": 2, "n_layers": 2}
    else:
        sizes = {"hidden_size": WIDTH, "intermediate_size": WIDE, "layer_norm_eps": 1e-5}
        sizes |= {"num_attention_heads": 2, "num_hidden_layers": 2, "type_vocab_size": 2}
    config = {
        "architectures": [f"{_ARCHITECTURES[family]}ForSequenceClassification"],
        "model_type": family,
        "id2label": dict(enumerate(labels)),
        "vocab_size": len(WORDS),
        "max_position_embeddings": POSITIONS,
        "pad_token_id": 1,
    }
    (folder / "config.json").write_text(json.dumps(config | sizes | changes))
    random = np.random.RandomState(0)  # its numbers are the same in every release of NumPy
    shapes = _shapes(family, len(labels))
    weights = {name: random.normal(0, 0.6, shape).astype("f4") for name, shape in shapes.items()}
    save_file(weights, folder / "model.safetensors", {"format": "pt"})
    return folder


def _shapes(family, labels):
    square, vector = (WIDTH, WIDTH), (WIDTH,)
    parts = {f"{family}.embeddings.LayerNorm": vector}
    parts |= dict(zip(_HEADS[family], (square, (labels, WIDTH)), strict=True))
    stack = "transformer" if family == "distilbert" else "encoder"
    names = _DISTILBERT_LAYER if family == "distilbert" else _BERT_LAYER
    sizes = (*[square] * 4, (WIDE, WIDTH), (WIDTH, WIDE), vector, vector)
    for layer in range(2):
        parts |= {
            f"{family}.{stack}.layer.{layer}.{n}": s for n, s in zip(names, sizes, strict=True)
        }
    shapes = {f"{name}.weight": shape for name, shape in parts.items()}
    shapes |= {f"{name}.bias": shape[:1] for name, shape in parts.items()}
    tables = {"word": len(WORDS), "position": POSITIONS}
    tables |= {} if family == "distilbert" else {"token_type": 2}
    for name, rows in tables.items():
        shapes[f"{family}.embeddings.{name}_embeddings.weight"] = (rows, WIDTH)
    return shapes
