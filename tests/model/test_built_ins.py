"""The compiled interventions against the classes that define them."""

import pytest

from emograph.config import Config, Recipe
from emograph.interventions import Hide
from emograph.model import Stepper, built_ins, simulate
from emograph.model import stepper as stepping
from tests.model.test_interventions import BUSY
from tests.support.histories import assert_same
from tests.support.interventions import EVERY_KIND, at_work

ALL = [at_work(kind) for kind in EVERY_KIND]
CASES = {
    **{kind: [at_work(kind)] for kind in EVERY_KIND},
    **{
        f"bots on {targets}": [{**at_work("bots"), "targets": targets}]
        for targets in ["random", "newest", "negative", "positive"]
    },
    **{
        f"ranking by {by}": [{**at_work("ranking"), "by": by, "strength": 0.7}]
        for by in ["equal", "positive", "negative"]
    },
    "a shock to everyone": [{**at_work("shock"), "share": 1}, at_work("bots"), at_work("shock")],
    "a chance of closing": [{**at_work("close-threads"), "share": 0.1}],
    "a surge of many": [{**at_work("surge"), "rate": 20.29}],
    "hides with long delays": [{**at_work("hide"), "delay": delay} for delay in (70, 0, 9)],
    "groups that overlap": [
        {"kind": "group", "share": 0.5, "start": start, "end": 150 - start, key: 0.9}
        for start, key in [(0, "activation"), (30, "decay"), (40, "activation")]
    ],
    "all": ALL,
    "all, reversed and staggered": [
        {**each, "start": 3 * place, "end": 150 - 7 * place} for place, each in enumerate(ALL[::-1])
    ],
}


@pytest.mark.parametrize("interventions", CASES.values(), ids=CASES)
def test_compiled_code_gives_the_actions_of_the_classes(interventions, monkeypatch):
    config = Config.from_dict({**BUSY, "old_post_rate": 0.4, "interventions": interventions})
    take, calls = built_ins.take_steps_with, []
    monkeypatch.setattr(built_ins, "take_steps_with", lambda *given: calls.append(take(*given)))
    stepper = Stepper(Recipe(config, 4))
    for stop in (50, 51, 200):
        stepper.advance(stop)
    assert calls
    monkeypatch.setattr(stepping, "can_compile", lambda site: False)
    assert_same(stepper.history(), simulate(config, steps=200, seed=4))


def test_a_subclass_of_a_built_in_has_its_own_hooks_called():
    class Lenient(Hide):
        kind: str = "lenient"

        def after_actions(self, site):
            assert (site.luck([1]), site.user_luck([1])) == (
                site.random([1]),
                site.user_random([1]),
            )
            if site.step % 2:
                super().after_actions(site)

    config = Config.from_dict({**BUSY, "interventions": [Lenient(share=1, below=1)]})
    assert set(simulate(config, steps=50).actions.query("hidden")["step"] % 2) == {1}
