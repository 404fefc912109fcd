import codecs
import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from emograph.config import (
    Config,
    GeneratedArrivals,
    Recipe,
    config_to_toml,
    load_config,
    parse_settings,
)
from emograph.config.keys import describe_keys
from emograph.config.parameters import GRIDS
from emograph.config.toml import preset_names
from emograph.errors import ConfigError
from tests.support.cli import emograph, emograph_json
from tests.support.interventions import EVERY_KIND, at_work

TEXT = """about = "Zoë's forum"
attention = 0.3
[arrivals]
kind = "constant"
rate = 6
[delay]
kind = "table"
values = [0, 1, 12]
weights = [0.03, 0.17, 0.8]
"""
chances = st.floats(0, 1)
delays = st.one_of(
    st.fixed_dictionaries({"kind": st.just("constant"), "value": st.integers(0, 999)}),
    st.fixed_dictionaries(
        {"kind": st.just("power-law"), "exponent": st.floats(0, 5), "zero": chances}
    ),
    st.fixed_dictionaries(
        {"kind": st.just("log-normal"), "median": st.floats(0.1, 99), "sigma": st.floats(0.1, 1)}
    ),
    st.fixed_dictionaries({"kind": st.just("exponential"), "mean": st.floats(0.1, 999)}),
)
configs = st.fixed_dictionaries(
    {},
    optional={
        "decay": chances,
        "attention": chances,
        "fresh_steps": st.integers(0, 10**6),
        "about": st.text(),
        "delay": delays,
        "arrivals": st.fixed_dictionaries(
            {"kind": st.just("series"), "counts": st.lists(st.integers(0, 99), max_size=60)}
        ),
        "interventions": st.lists(st.sampled_from(list(EVERY_KIND)).map(at_work), max_size=3),
    },
).map(Config.from_dict)


@given(configs)
def test_any_config_comes_back_from_toml_and_from_a_stored_recipe(config):
    assert Config.from_dict(tomllib.loads(config_to_toml(config))) == config
    recipe = Recipe(Config(), 7).forked(10, config)
    assert Recipe.from_fields(**recipe.to_fields()) == recipe


@given(configs)
def test_a_distribution_is_one(config):
    values, weights = config.delay.table(GRIDS["delay"])
    assert weights.sum() == pytest.approx(1)
    assert (weights >= 0).all()
    assert (values % 1 == 0).all()


@given(
    st.sampled_from([*Config.model_fields, "delay.kind", "delay.zero", "interventions.0", "a.b"]),
    st.text() | st.sampled_from(["nan", "-1", "1e999", "true", "[]", "{}", "[{}]", "{kind=[]}"]),
)
def test_any_setting_is_taken_or_refused_by_name(key, text):
    refusal = None
    try:
        Config().changed(parse_settings([f"{key}={text}"]))
    except ConfigError as error:
        refusal = str(error)
    assert refusal is None or key.split(".")[0] in refusal


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode(),
        codecs.BOM_UTF8 + TEXT.encode(),
        TEXT.encode("utf-16"),
        codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
    ],
    ids=["plain", "bom", "utf-16", "utf-16-be", "crlf", "cr"],
)
def test_a_file_is_read_however_it_was_saved(tmp_path, content):
    (tmp_path / "a.toml").write_bytes(content)
    config = load_config(tmp_path / "a.toml")
    assert (config.about, config.attention, config.arrivals.rate) == ("Zoë's forum", 0.3, 6)
    assert (config.delay.values, config.decay) == ((0, 1, 12), 0.05)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"atention = 1", "Did you mean 'attention'"),
        (b"attention = 2", "attention: should be less than or equal to 1, not 2"),
        (b"attention = true", "must be a number"),
        (b"attention = 0,3", "not valid TOML"),
        (b"[delay]\nkind = 'powerlaw'", "Did you mean 'power-law'"),
        (b"[delay]\nkind = 'table'\nvalues = [1]\nweights = [1, 2]", "1 values but 2 weights"),
        (b"[delay]\nkind = 'constant'\nvalue = 0.5", "whole number of steps"),
        (b"[arrivals]\nrate = 2\nattention = 0.3", "unknown key 'attention'"),
        (b"format = 3", "Upgrade emograph"),
        (b"format = '1'", "format must be 1 or 2"),
        (TEXT.encode("cp1252"), "Line 1 is not UTF-8"),
        (b"a = " + b"[" * 5000, "not valid TOML"),
    ],
)
def test_a_bad_file_is_refused_with_its_name_and_the_cause(tmp_path, content, cause):
    (tmp_path / "bad.toml").write_bytes(content)
    with pytest.raises(ConfigError, match=r"bad\.toml") as refusal:
        load_config(tmp_path / "bad.toml")
    assert cause in str(refusal.value)


def test_an_empty_file_is_pointed_out(tmp_path, caplog):
    (tmp_path / "empty.toml").touch()
    assert load_config(tmp_path / "empty.toml") == Config()
    assert "sets nothing" in caplog.text


def test_the_defaults_that_the_paper_states():
    stated = {"decay": 0.05, "d1": 1, "d2": 0.5, "c1": 1, "c2": 2, "mean_field": 0.4}
    stated |= {"activation": 0.5, "fresh_steps": 576, "old_post_rate": 0.05, "contrast": 0.4}
    stated |= {"neutral_band": 0.01, "attention": 1}
    assert {key: getattr(Config(), key) for key in stated} == stated
    origins = {row["key"]: row["origin"] for row in describe_keys()}
    assert {origins[key] for key in stated} == {"paper"}
    assert {origins[key] for key in ("arrivals", "delay", "lifetime", "posting")} == {"fitted"}


@pytest.mark.parametrize("name", [name for name in preset_names() if "paper" not in name])
def test_a_fitted_preset_says_where_it_comes_from(name):
    assert load_config(name).about


@pytest.mark.slow
def test_the_command_prints_a_config_that_it_reads_again(tmp_path):
    text = emograph("config", "--set", "attention=0.25").stdout
    (tmp_path / "mine.toml").write_text(text, encoding="utf-8")
    assert emograph_json("config", tmp_path / "mine.toml") == Config(attention=0.25).to_dict()
    assert [row["key"] for row in emograph_json("config", "--keys")] == list(Config.model_fields)


def test_the_old_name_of_the_noise_seed_still_works():
    assert GeneratedArrivals(course=7) == GeneratedArrivals(noise_seed=7)
    assert GeneratedArrivals(noise_seed=7).course == 7
    for changes in ({"arrivals.course": 7}, {"arrivals": {"course": 7}}):
        assert Config().changed(changes).arrivals.noise_seed == 7


def test_the_command_refuses_an_intervention_of_unknown_kind():
    result = emograph("config", "--set", 'interventions=[{kind="hid", shar=5}]', code=2)
    assert "Did you mean 'hide'" in result.stderr


def test_generated_arrivals_have_one_set_of_defaults():
    made = Config(arrivals=GeneratedArrivals(rate=6))
    assert made == Config().changed({"arrivals.rate": 6})
    constant = Config().changed({"arrivals": {"kind": "constant", "rate": 1}})
    assert made == constant.changed({"arrivals": {"kind": "generated", "rate": 6}})


def test_paper_v1_is_the_whole_config_that_format_1_stored():
    assert load_config("paper-v1").to_dict() | {"format": 1} == Config().to_dict() | {
        "format": 1,
        "redraw": "every_step",
        "field_scale": "printed",
        "arrivals": {"kind": "generated", "rate": 3.68, "daily": 0.5, "weekly": 0.15}
        | {"noise": 0.5, "exponent": 2, "memory": 1008, "noise_seed": 2139},
        "delay": {"kind": "power-law", "zero": 0.0387, "exponent": 0.107}
        | {"minimum": 0, "maximum": 200_000},
        "lifetime": {"kind": "log-normal", "zero": 0, "median": 1680, "sigma": 0.4},
        "posting": {"kind": "exponential", "zero": 0.75, "mean": 0.0564},
    }


@pytest.mark.parametrize(
    ("first_line", "preset"), [("format = 1", "paper-v1"), ("format = 2", "paper"), ("", "paper")]
)
def test_the_format_decides_what_a_file_leaves_out(tmp_path, caplog, first_line, preset):
    (tmp_path / "a.toml").write_text(f"{first_line}\n[delay]\nzero = 0.01\n")
    assert load_config(tmp_path / "a.toml") == load_config(preset).changed({"delay.zero": 0.01})
    assert ("has no `format`" in caplog.text) == (not first_line)


@pytest.mark.parametrize("name", ["fb-forum", "reddit-2006", "se-travel"])
def test_the_forum_presets_keep_the_rules_that_they_were_fitted_under(name):
    config = load_config(name)
    assert (config.redraw, config.field_scale) == ("every_step", "printed")
    assert (config.arrivals.exponent, config.arrivals.noise_seed) == (1.5, 0)
