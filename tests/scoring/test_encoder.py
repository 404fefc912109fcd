"""The encoders with their shipped heads. The English one is a download of 23 MB."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from huggingface_hub import try_to_load_from_cache

from emograph.errors import FileError
from emograph.logs import read_log
from emograph.scoring.bert import Bert
from emograph.scoring.features import ENCODERS
from emograph.scoring.rated_texts import rated_texts
from emograph.scoring.training import correlations, ridge, train
from tests.scoring.texts import frame, scores
from tests.scoring.tiny import classifier

pytestmark = pytest.mark.slow
BOTH = {"valence": "encoder", "arousal": "encoder"}
TEXTS = [
    "Thank you so much, this made my day!!!",
    "You people should be thrown out of here. WHAT A JOKE!",
    "The meeting is on the second floor.",
    "They took my job and my house, and nobody ever called back.",
]


def downloaded(kind):
    encoder = ENCODERS[kind]
    return try_to_load_from_cache(encoder.repository, encoder.weights, revision=encoder.revision)


def test_it_reads_tone_that_no_single_word_shows():
    history = read_log(frame(TEXTS), **BOTH).history
    glad, angry, plain, sad = history.actions["valence"]
    assert glad > 0.5 > abs(plain)
    assert max(angry, sad) < 0 <= scores(TEXTS, valence="vader")[[1, 3]].min()
    assert history.actions["arousal"].idxmin() == 2
    assert history.scorers == {"valence": "sentence encoder", "arousal": "sentence encoder (rough)"}


def test_a_text_gets_the_same_score_whatever_its_company(own_cache):
    alone = scores(TEXTS[:1], **BOTH)
    shutil.rmtree(own_cache)
    assert scores([*TEXTS[1:], "very long " * 5000, "🙂", TEXTS[0]], **BOTH)[-1] == alone[0]


def test_arousal_from_the_encoder_goes_with_valence_from_vader_and_skips_german(caplog):
    texts = [*TEXTS, "Das war wirklich eine tolle Idee, vielen Dank"]
    actions = read_log(frame(texts), arousal="encoder").history.actions
    np.testing.assert_array_equal(actions["valence"], scores(texts))
    assert actions["arousal"].isna().tolist() == [False] * 4 + [True]
    assert "--valence multilingual --arousal multilingual" in caplog.text


def test_a_folder_gives_the_same_scores_and_another_model_is_refused(tmp_path):
    expected = scores(TEXTS, valence="encoder")
    folder = shutil.copytree(Path(downloaded("encoder")).parents[1], tmp_path / "copy")
    assert scores(TEXTS, valence=f"encoder:{folder}").tolist() == expected.tolist()
    described = json.loads((folder / "tokenizer.json").read_bytes())
    numbers = described["model"]["vocab"]
    numbers["lovely"], numbers["tax"] = numbers["tax"], numbers["lovely"]
    numbers["mess"], numbers["river"] = numbers["river"], numbers["mess"]
    (folder / "tokenizer.json").write_text(json.dumps(described))
    with pytest.raises(FileError, match="is not Xenova/all-MiniLM-L6-v2"):
        scores(["A new text"], valence=f"encoder:{folder}")
    with pytest.raises(FileError, match=r"lacks tokenizer\.json"):
        scores(TEXTS, valence=f"encoder:{tmp_path}")


def test_the_shipped_head_follows_peoples_ratings(shared):
    test = rated_texts(shared / "data" / "emotion", 1000).query("split == 'test'")
    actions = read_log(frame(test["text"]), **BOTH).history.actions
    found = correlations(test, {emotion: actions[emotion].to_numpy() for emotion in BOTH})
    assert min(found["EmoBank valence"], found["GoEmotions valence"]) >= 0.62
    assert found["EmoBank arousal"] >= 0.42
    assert abs(np.nanmedian(actions["valence"][test["valence"].to_numpy() == 0])) < 0.05


def test_the_training_command_writes_a_head_that_the_scorer_takes(shared, tmp_path, monkeypatch):
    train(shared / "data" / "emotion", most=60, out=tmp_path)
    monkeypatch.setattr("emograph.scoring.encoder.HEADS", tmp_path)
    glad, angry = scores(TEXTS[:2], valence="encoder")
    assert glad > angry


def test_ridge_finds_planted_weights():
    random = np.random.default_rng(0)
    features, planted = random.normal(3, 2, (8000, 386)), random.normal(size=386)
    head = ridge(features, features @ planted + 7, [np.ones(8000, bool)], penalty=1e-9)
    assert head.weights == pytest.approx(planted, abs=1e-4)
    assert head.offset == pytest.approx(7, abs=1e-3)


def test_quantised_layers_stay_close_to_the_exact_ones(tmp_path):
    folder = classifier(tmp_path / "tiny", "bert")
    config = json.loads((folder / "config.json").read_text())
    exact, rough = (Bert(folder, config, each).outputs([2, 5, 7, 3])[0] for each in (False, True))
    assert 0 < np.abs(rough - exact).max() < 0.1


@pytest.mark.skipif(not downloaded("multilingual"), reason="its 470 MB are not on this machine")
def test_the_multilingual_encoder_reads_other_languages():
    glad = ["Das war eine tolle Idee, vielen Dank", "Merci, c'est magnifique", "这个想法太棒了"]
    angry = ["Das ist doch totaler Mist", "Qué idea tan estúpida", "Это просто отвратительно"]
    values = scores(glad + angry, valence="multilingual")
    assert values[:3].min() > 0.3
    assert values[3:].max() < -0.3
