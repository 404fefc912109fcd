import pytest

from emograph.app import forms
from emograph.config import Config
from emograph.errors import ConfigError
from emograph.forecasts.measures import MEASURES, Variant
from emograph.interventions import Shock


def as_offered(kinds, kind):
    """A form with a kind chosen, and its settings left as the page fills them in."""
    filled = {f"{kind}.{field.name}": field.value for field in kinds[kind].fields}
    return {"kind": kind} | {key: str(it) for key, it in filled.items() if it is not None}


def test_a_form_left_alone_changes_nothing():
    config = Config(decay=0.1)
    fields = [field for group in forms.parameter_fields(config) for field in group]
    assert forms.config_changes({it.name: str(it.value) for it in fields}, config, after=5) == {}


@pytest.mark.parametrize("kind", forms.INTERVENTIONS)
def test_each_intervention_is_added_after_the_branch_point(kind):
    config = Config(interventions=[Shock(start=3, valence=1)])
    form = as_offered(forms.INTERVENTIONS, kind) | {"begins": "1h", "lasts": "1d"}
    kept, added = config.changed(forms.config_changes(form, config, after=100)).interventions
    assert kept == config.interventions[0]
    assert (added.kind, added.start, added.end) == (kind, 113, 400)


def test_each_what_if_can_be_tried_as_offered():
    kinds = forms.measures()
    assert kinds.keys() == MEASURES.keys()
    for kind in kinds:
        settings = forms.chosen_settings(as_offered(kinds, kind), kinds)
        assert Variant.parse(settings).name.startswith(f"{kind} ")


def test_only_the_fields_of_the_form_reach_the_config():
    form = {"decay": "0.2", "arrivals.kind": "constant", "about": "x", "kind": "hide"}
    changes = forms.config_changes(form | {"hide.share": "1", "hide.end": "3"}, Config(), after=0)
    assert changes == {"decay": 0.2, "interventions": [{"kind": "hide", "share": 1, "start": 1}]}


@pytest.mark.parametrize(
    ("form", "why"),
    [
        ({"decay": "2"}, "decay"),
        ({"d1": "nan"}, "d1"),
        ({"kind": "mine"}, "not among"),
        ({"kind": "hide"}, "share"),
        ({"kind": "shock", "lasts": "soon"}, "not a duration"),
    ],
)
def test_a_bad_value_is_named(form, why):
    with pytest.raises(ConfigError, match=why):
        forms.config_changes(form, Config(), after=0)
