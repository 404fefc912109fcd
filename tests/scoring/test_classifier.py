"""``--valence hf:MODEL`` on real, tiny networks, and the cache of scores."""

import json
import sys
from importlib.util import find_spec

import numpy as np
import onnx
import pytest
from onnx import numpy_helper, parser

from emograph.errors import ConfigError, FileError
from emograph.logs import read_log
from emograph.scoring.classifier import Classifier
from tests.scoring.texts import frame, scores
from tests.scoring.tiny import WORDS, classifier
from tests.support.cli import emograph

TEXT = "The good days! x"
# The chance of "positive" that transformers 5.17 gives for TEXT with the same weights.
REFERENCE = {"bert": 0.00379836, "distilbert": 0.10402562, "roberta": 0.00365034}
TEXTS = [f"the {'good ' * number}day" for number in range(8)]


@pytest.fixture
def model(tmp_path):
    return classifier(tmp_path / "tiny")


@pytest.fixture
def scored(monkeypatch):
    """The texts that reach the network."""
    texts, score = [], Classifier.score
    monkeypatch.setattr(Classifier, "score", lambda it, text: texts.append(text) or score(it, text))
    return texts


@pytest.mark.parametrize("family", REFERENCE)
def test_each_family_gives_what_transformers_gives(family, tmp_path):
    option = f"hf:{classifier(tmp_path / 'tiny', family)}"
    history = read_log(frame([TEXT, "", "good " * 10_000]), valence=option).history
    first, empty, long = history.actions["valence"]
    assert first == pytest.approx(2 * REFERENCE[family] - 1, abs=1e-5)
    assert np.isnan(empty)
    assert -1 <= long <= 1
    assert history.scorers == {"valence": "classifier tiny"}


def test_an_onnx_export_of_any_architecture_runs(model):
    network = parser.parse_model("""
        <ir_version: 8, opset_import: ["": 17]>
        counting (int64[1, n] input_ids) => (float[1, 2] logits) {
            rows = Gather(table, input_ids)
            logits = ReduceMean<axes = [1], keepdims = 0>(rows)
        }""")
    table = np.array([[word == "bad", word == "good"] for word in WORDS], "f4") * 3
    network.graph.initializer.append(numpy_helper.from_array(table, "table"))
    onnx.save(network, model / "model.onnx")
    (model / "model.safetensors").unlink()
    expected = np.tanh([0.5, -0.5, 0])
    assert scores(["good", "BAD", "day"], valence=f"hf:{model}") == pytest.approx(expected)


def test_labels_are_mapped_as_for_a_column(tmp_path, scored):
    option = f"hf:{classifier(tmp_path / 'tiny', labels=('1 star', '5 stars'))}"
    with pytest.raises(ConfigError, match=r'labels 1 star, 5 stars.*"1 star=-1,5 stars=1"'):
        scores([TEXT], valence=option)
    assert not scored
    chance = REFERENCE["distilbert"]
    found = scores([TEXT], valence=option, valence_scale="1 star=-0.5,5 stars=1")
    assert found == pytest.approx([1.5 * chance - 0.5], abs=1e-5)
    found = scores([TEXT], "arousal", arousal=option, arousal_scale="1 star=0,5 stars=1")
    assert found == pytest.approx([chance], abs=1e-5)
    assert len(scored) == 1
    with pytest.raises(ConfigError, match="no valence for 1 rows, with values such as '1 star'"):
        scores([TEXT], valence=option, valence_scale="5 stars=1")


def test_a_regressions_number_is_rescaled(tmp_path):
    option = f"hf:{classifier(tmp_path / 'tiny', labels=('score',))}"
    narrow, wide = (scores([TEXT], valence=option, valence_scale=(-n, n))[0] for n in (10, 20))
    assert narrow == pytest.approx(2 * wide)
    assert narrow != 0


@pytest.mark.parametrize(
    ("languages", "reads_german"),
    [("en", False), ("\n- en", False), ("\n- en\n- de", True), ("[en, de]", True), ("de", True)],
)
def test_the_models_card_says_whether_it_reads_only_english(model, languages, reads_german):
    (model / "README.md").write_text(f"---\nlanguage: {languages}\nlicense: mit\n---\nText")
    (value,) = scores(["Das war wirklich eine tolle Idee, vielen Dank"], valence=f"hf:{model}")
    assert np.isnan(value) != reads_german


def test_a_models_own_code_is_never_run(tmp_path):
    folder = classifier(tmp_path / "tiny", auto_map={"AutoModel": "own_code.Model"})
    (folder / "own_code.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w').close()")
    with pytest.raises(ConfigError, match="code of its own, which emograph never runs"):
        scores([TEXT], valence=f"hf:{folder}")
    assert not (tmp_path / "ran").exists()


def _as(folder, **changes):
    path = folder / "config.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda folder: (folder / "config.json").unlink(), "Cannot read .*config.json"),
        (lambda folder: (folder / "config.json").write_text("[1]"), "no JSON object"),
        (lambda folder: (folder / "vocab.txt").unlink(), "no weights, or no tokenizer"),
        (lambda folder: (folder / "model.safetensors").write_text("cut"), "Cannot load the model"),
        (lambda folder: _as(folder, architectures=["BertModel"]), "is no text classifier"),
        (lambda folder: _as(folder, id2label={0: "pos", 1: "neg", 2: "neu"}), "for each label"),
        (lambda folder: folder.rename(folder.with_name("moved")), "There is no folder"),
    ],
)
def test_an_unfit_model_is_refused_with_the_cause(model, spoil, cause):
    spoil(model)
    with pytest.raises((ConfigError, FileError), match=cause):
        scores([TEXT], valence=f"hf:{model}")


@pytest.mark.skipif(bool(find_spec("transformers")), reason="the transformers extra is installed")
def test_another_architecture_names_the_extra_that_runs_it(model):
    _as(model, model_type="electra")
    with pytest.raises(ConfigError, match=r"\[transformers\]"):
        scores([TEXT], valence=f"hf:{model}")


def test_without_the_extra_the_message_names_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "onnxruntime", None)
    with pytest.raises(ConfigError, match=r"\[encoder\]"):
        scores([TEXT], valence="encoder")


@pytest.mark.slow
def test_a_failed_download_says_what_to_do_offline(tmp_path):
    frame(TEXTS).to_csv(tmp_path / "log.csv", index=False)
    offline = {"HF_HUB_OFFLINE": "1", "HF_HUB_CACHE": str(tmp_path / "hub")}
    done = emograph("inspect", tmp_path / "log.csv", "--valence", "encoder", env=offline, code=2)
    assert "hf download Xenova/all-MiniLM-L6-v2" in done.stderr
    assert "encoder:FOLDER" in done.stderr


def test_each_text_is_scored_once_and_the_cache_holds_no_text(model, scored, own_cache):
    first = scores(TEXTS + TEXTS, valence=f"hf:{model}")
    assert sorted(scored) == sorted(TEXTS)
    assert scores(TEXTS[::-1], valence=f"hf:{model}").tolist() == first[:8][::-1].tolist()
    assert len(scored) == 8
    assert b"good" not in (own_cache / "scores" / "scores.sqlite").read_bytes()


def test_another_model_or_another_key_reuses_nothing(model, scored, own_cache):
    before = scores([TEXT], valence=f"hf:{model}")
    classifier(model, "bert")
    assert scores([TEXT], valence=f"hf:{model}") != before
    (own_cache / "scores" / "key").unlink()
    scores([TEXT], valence=f"hf:{model}")
    assert len(scored) == 3


def test_an_interrupted_command_goes_on_where_it_stopped(model, scored, monkeypatch):
    score = Classifier.score

    def until_the_sixth(it, text):
        if text == TEXTS[5]:
            raise KeyboardInterrupt
        return score(it, text)

    with monkeypatch.context() as patch:
        patch.setattr(Classifier, "score", until_the_sixth)
        with pytest.raises(KeyboardInterrupt):
            scores(TEXTS, valence=f"hf:{model}")
    scored.clear()
    scores(TEXTS, valence=f"hf:{model}")
    assert sorted(scored) == sorted(TEXTS[5:])
