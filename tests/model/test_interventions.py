import numpy as np
import pytest
from pandas.testing import assert_frame_equal

from emograph.config import Config, Recipe
from emograph.errors import ConfigError
from emograph.interventions import (
    Bots,
    CloseThreads,
    CoolingOff,
    FieldNoise,
    Group,
    Hide,
    Intervention,
    Ranking,
    Shock,
    Surge,
)
from emograph.model import Stepper, simulate, trace_users
from tests.support.interventions import EVERY_KIND, at_work, without_strength

pytestmark = pytest.mark.slow

STEPS = 400
BUSY = {  # written out, so that a new fit of the preset changes nothing here
    "format": 1,
    "arrivals": {"kind": "constant", "rate": 4},
    "delay": {"kind": "power-law", "exponent": 0.66, "maximum": 20_000, "zero": 0.027},
    "lifetime": {"kind": "log-normal", "median": 1426, "sigma": 0.87},
    "posting": {"kind": "exponential", "mean": 0.1, "zero": 0.77},
    "fresh_steps": 60,
}


def run(*interventions, steps=STEPS, **changes):
    config = Config.from_dict({**BUSY, **changes, "interventions": list(interventions)})
    return simulate(config, steps=steps, seed=6)


class Watch(Intervention):
    kind: str = "watch"

    def before_step(self, site):
        SEEN[site.step] = site.open_posts()


SEEN = {}


@pytest.mark.parametrize("kind", EVERY_KIND)
def test_zero_strength_changes_no_action(kind):
    assert_frame_equal(run(without_strength(kind)).actions, run().actions, check_exact=True)


@pytest.mark.parametrize("kind", EVERY_KIND)
def test_it_changes_actions_from_its_start_and_not_before(kind):
    changed, plain = run(at_work(kind)).actions, run().actions
    assert changed.query("step < 20").equals(plain.query("step < 20"))
    assert not changed.query("step <= 90").equals(plain.query("step <= 90"))


@pytest.mark.parametrize("at", [19, 20, 55, 90, 91])
def test_all_together_survive_a_resume(at):
    whole = run(*map(at_work, EVERY_KIND))
    stepper = Stepper.replaying(whole, whole.recipe.forked(at, whole.recipe.config), at)
    stepper.advance(STEPS)
    assert_frame_equal(stepper.history().actions, whole.actions, check_exact=True)


def test_a_branch_can_add_an_intervention_or_keep_one_going():
    for kept, added in [([], [Hide(share=1, start=101)]), ([at_work("group")], [Surge(rate=0)])]:
        at = 50 if kept else 100
        trunk, expected = run(*kept), run(*kept, *added)
        stepper = Stepper.replaying(trunk, trunk.recipe.forked(at, expected.recipe.config), at)
        stepper.advance(STEPS)
        assert_frame_equal(stepper.history().actions, expected.actions, check_exact=True)


def test_bots_keep_their_emotion_rate_and_span():
    history = run(Bots(count=20, rate=0.25, valence=-0.75, arousal=1, start=100, end=299))
    by_bots = history.actions[history.users["bot"].to_numpy()[history.actions["user"]]]
    assert history.users["bot"].sum() == 20
    assert by_bots[["kind", "arousal", "valence"]].drop_duplicates().values.tolist() == [
        ["comment", 1, -0.75]
    ]
    assert (by_bots["step"].min(), by_bots["step"].max()) == (100, 299)
    assert len(by_bots) == pytest.approx(20 * 0.25 * 200, rel=0.1)


def test_bots_go_to_their_targets():
    def met(targets):
        history = run(Bots(count=3, rate=1, valence=0, targets=targets, start=200), Watch())
        by_bots = history.actions[history.users["bot"].to_numpy()[history.actions["user"]]]
        rows = [
            [column[SEEN[step].id == post][0] for column in SEEN[step][1:]]
            for step, post in zip(by_bots["step"], by_bots["post"], strict=True)
        ]
        return dict(zip(("age", "actions", "charge"), np.mean(rows, axis=0), strict=True))

    anywhere = met("random")
    assert met("newest")["age"] < anywhere["age"] / 3
    assert met("popular")["actions"] > 1.5 * anywhere["actions"]
    assert met("negative")["charge"] < anywhere["charge"] < met("positive")["charge"]


def test_a_group_of_everyone_is_the_same_as_a_config():
    own = {"decay": 0.1, "activation": 0.8, "attention": 0.6, "old_post_rate": 0.4, "c2": 1}
    assert run(Group(share=1, **own)).actions.equals(run(**own).actions)


@pytest.mark.parametrize("idle", [{"start": 1}, {"start": 50, "end": 60}])
def test_a_group_without_parameters_leaves_another_alone(idle):
    keen = Group(share=0.5, activation=1)
    assert run(keen, Group(share=1, **idle)).actions.equals(run(keen).actions)


def test_someone_in_two_groups_has_the_parameters_of_both():
    both = run(Group(share=1, activation=0.8, c2=1), Group(share=1, decay=0.1, activation=0.6))
    assert both.actions.equals(run(c2=1, decay=0.1, activation=0.6).actions)


def test_a_group_outlasts_one_that_ends_within_it():
    def spans(*parts):
        return run(*(Group(share=1, start=a, end=b, activation=x) for a, b, x in parts)).actions

    nested = spans((50, 300, 0.9), (100, 199, 0.1))
    assert nested.equals(spans((50, 99, 0.9), (100, 199, 0.1), (200, 300, 0.9)))
    # The one listed later prevails, whichever began first.
    assert spans((100, 199, 0.1), (50, 300, 0.9)).equals(spans((50, 300, 0.9)))


def test_many_groups_may_overlap():
    groups = [Group(share=0.5, activation=0.3 + number / 100) for number in range(12)]
    overruled = run(*groups, Group(share=1, activation=0.7))
    assert overruled.actions.equals(run(activation=0.7).actions)


def test_a_group_returns_to_the_config_after_its_end():
    actions = run(Group(share=1, activation=0, start=100, end=199)).actions
    returns = actions[actions["user"].duplicated()].merge(
        actions.groupby("user", as_index=False)["step"].min(), on="user", suffixes=("", "_first")
    )
    steps = returns.query("step > step_first")["step"]
    assert not steps.between(100, 199).any()
    assert steps.between(200, 205).any()


def test_cooling_off_keeps_angry_users_quiet():
    def shortest_pause(history):
        actions = history.actions.drop_duplicates(["step", "user"])
        pauses = actions.groupby("user")["step"].shift(-1) - actions["step"]
        return pauses[actions["valence"] < -0.3].min()

    assert shortest_pause(run()) == 1
    assert shortest_pause(run(CoolingOff(steps=5, below=-0.3))) == 6


def test_hide_takes_its_share_of_strongly_negative_comments():
    actions = run(Hide(share=0.3, below=-0.2), steps=1500).actions
    eligible = (actions["valence"] < -0.2) & (actions["kind"] == "comment")
    assert not actions.loc[~eligible, "hidden"].any()
    assert actions.loc[eligible, "hidden"].mean() == pytest.approx(0.3, abs=0.04)


@pytest.mark.parametrize("delay", [0, 1, 30])
def test_hidden_comments_count_until_their_delay_is_over(delay):
    history = run(Hide(share=1, below=0, delay=delay, end=200), Watch(start=150, end=250))
    actions = history.actions.assign(charge=history.polarity)
    for step in range(150, 251, 5):
        gone = actions["hidden"] & (actions["step"] + delay < step)
        visible = actions[(actions["step"] < step) & ~gone].groupby("post")["charge"]
        assert visible.size()[SEEN[step].id].tolist() == SEEN[step].actions.tolist()
        assert visible.sum()[SEEN[step].id].tolist() == SEEN[step].charge.tolist()


def test_a_comment_that_is_never_seen_moves_nobody():
    def people(valence):
        bots = Bots(valence=valence, rate=0.5)
        history = run(bots, Hide(share=1, below=-0.7))
        return history.actions[~history.users["bot"].to_numpy()[history.actions["user"]]]

    assert people(-0.8).equals(people(-1))
    assert not people(-0.5).equals(people(-0.6))


def test_threads_close_in_the_step_after_their_charge_falls():
    history = run(CloseThreads(below=-3), lifetime={"kind": "constant", "value": 10_000})
    charge = history.actions.assign(q=history.polarity).groupby(["post", "step"])["q"].sum()
    running = charge.groupby("post").cumsum().reset_index()
    fell = running[(running["q"] < -3) & (running["step"] < STEPS)].groupby("post")["step"].min()
    closed = history.posts.loc[history.posts["expires"] <= STEPS, "expires"]
    assert len(closed) > 3
    assert closed.to_dict() == (fell + 1).to_dict()
    assert (
        history.actions["step"] <= history.posts["expires"].to_numpy()[history.actions["post"]]
    ).all()


def test_ranking_changes_where_people_go():
    def comments(*ranking):
        history = run(*ranking, old_post_rate=0)
        actions = history.actions
        age = actions["step"] - actions.groupby("post")["step"].transform("min")
        return age.mean(), actions["post"].value_counts().max()

    (age, largest), (newest_age, _) = comments(), comments(Ranking(by="newest"))
    assert newest_age < 0.8 * age
    assert comments(Ranking(by="equal"))[1] < 0.8 * largest


def test_a_surge_adds_newcomers_and_leaves_the_others_their_random_numbers():
    quiet = {"mean_field": 0, "activation": 0, "old_post_rate": 0}
    surged, plain = run(Surge(rate=2.5, start=10, end=19), **quiet), run(**quiet)
    extra = surged.newcomers() - plain.newcomers()
    assert extra[10:20].sum() == extra.sum() == 25
    columns = ["step", "arousal", "valence"]
    assert surged.actions[columns].tail(100).values.tolist() == (
        plain.actions[columns].tail(100).values.tolist()
    )


def test_a_shock_strikes_its_share_once():
    asleep = {"delay": {"kind": "constant", "value": 10_000}, "decay": 0}
    paths = trace_users(run(Shock(start=200, valence=-2, share=0.3), **asleep), range(600))
    valence = paths.pivot(index="step", columns="user", values="valence")
    assert (valence.loc[200] == -1).mean() == pytest.approx(0.3, abs=0.06)
    assert (valence.loc[199] == -1).mean() < 0.01
    assert Shock(start=200).last_step == 200


def test_noise_spreads_the_field():
    blank = {"mean_field": 0, "activation": 0, "newcomer_valence": {"kind": "constant", "value": 0}}
    valence = run(FieldNoise(valence=0.5), **blank).actions.query("step > 0")["valence"]
    assert valence.abs().max() <= 0.5
    assert valence.std() == pytest.approx(0.5 / np.sqrt(3), rel=0.05)


@pytest.mark.parametrize(
    ("hook", "misuse", "message"),
    [
        ("before_step", lambda site: site.actions, "works in after_actions"),
        ("before_step", lambda site: site.shift_emotions([10**6], 0, 1), "do not exist"),
        ("before_step", lambda site: site.shift_emotions([0], np.nan, 1), "finite"),
        ("before_step", lambda site: site.set_parameters([0], {"decy": 0}), "Did you mean 'decay'"),
        ("before_step", lambda site: site.set_parameters([0], {"decay": 2}), "decay"),
        ("after_actions", lambda site: site.comment_as_bot(0, 10**6, 0, 0), "not open"),
    ],
)
def test_misuse_of_the_site_is_explained(hook, misuse, message, monkeypatch):
    monkeypatch.setattr(Watch, hook, lambda self, site: misuse(site))
    with pytest.raises(ConfigError, match=message):
        run(Watch())


def test_an_unknown_kind_can_be_stored_and_read_but_not_run():
    config = Config.from_dict({"interventions": [{"kind": "hid", "share": 0.5}]})
    assert Recipe.from_fields(**Recipe(config, 1).to_fields()).config == config
    with pytest.raises(ConfigError, match="Did you mean 'hide'"):
        simulate(config, steps=1)
