import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

import emograph
from emograph.forecasts.assumptions import Assumptions
from emograph.forecasts.measures import Variant
from emograph.forecasts.trials import Arm, side_by_side
from emograph.interventions import Hide
from emograph.twin.futures import Runner, Scenario
from emograph.twin.histories import joined
from emograph.twin.model import start_of
from tests.support.cli import emograph_json
from tests.support.histories import assert_same

pytestmark = pytest.mark.slow

QUICK = {"horizon": "7d", "seeds": 32, "workers": 1, "robustness": False}
HIDE, PAUSE = "hide share=1 below=-0.2", "cooling-off steps=1d"
NOTHING = [
    "hide share=0",
    "cooling-off steps=0",
    "close-threads below=0 share=0",
    "ranking by=newest strength=0",
    "bots valence=-1 rate=0",
    "bots valence=-1 count=0",
    "surge rate=0",
    "shock valence=0",
    "slow-mode gap=0",
    "suspend count=0",
    "greet share=0",
]


@pytest.fixture(scope="module")
def pair(twin):
    """The simulated actions without and with a measure."""
    start = start_of(twin, 14)

    def run(measure, by_itself=False, **assumed):
        scenario = Variant.parse(measure).scenario(start, "UTC")
        assumptions = Assumptions(**assumed)
        arms = [Arm(Scenario(), assumptions, 1), Arm(scenario, assumptions, 1, by_itself)]
        futures = side_by_side(Runner(start, paired=True), [0], arms)
        for history in (joined(start, future, "") for future in futures):
            actions = history.actions
            named = actions.assign(
                name=history.users["name"].to_numpy()[actions["user"]],
                bot=history.users["bot"].to_numpy()[actions["user"]],
                day=(actions["at"] - twin.origin) / pd.Timedelta("1D"),
            )
            yield named[actions["simulated"]]

    return run


@pytest.fixture(scope="module")
def result(twin):
    return emograph.what_if(twin, [HIDE, PAUSE, "hide share=0"], **QUICK | {"robustness": True})


@pytest.mark.parametrize("measure", NOTHING)
def test_a_measure_of_zero_strength_changes_nothing(pair, measure):
    assert_frame_equal(*pair(measure), check_exact=True)


def test_a_hidden_comment_draws_no_later_reply(pair):
    base, hidden = pair(f"{HIDE} delay=1h start=2d")
    assert_frame_equal(base[base["day"] < 2], hidden[hidden["day"] < 2])
    strong = (hidden["valence"] < -0.2) & (hidden["kind"] == "comment") & (hidden["day"] >= 2)
    assert (hidden["hidden"] == strong)[hidden["day"] < 13.9].all()
    replies = hidden["day"] - hidden["parent"].map(hidden["day"][hidden["hidden"]])
    assert 0.5 / 24 < replies.max() < 1 / 24
    assert len(hidden) < len(base)


def test_replies_to_negative_comments_do_not_make_the_twin_grimmer_than_the_log(twin):
    scenario = Scenario(settings={"replies": (0.5, 1.4)})
    runner, real = Runner(start_of(twin, 28)), twin.history.actions["valence"].tail(1800).mean()

    def valence():
        futures = (runner.run([seed], 0, scenario) for seed in range(8))
        return np.mean([future.actions["emotion"][:, 0].mean() for future in futures])

    assert valence() < real - 0.03
    runner.match_moods([99], scenario)
    assert valence() == pytest.approx(real, abs=0.02)


def test_by_itself_hiding_only_hides(pair):
    base, hidden = pair(HIDE, by_itself=True)
    assert hidden["hidden"].any()
    assert_frame_equal(base, hidden.assign(hidden=False))


def test_cooling_off_and_slow_mode_keep_people_waiting(pair):
    base, paused = pair(PAUSE)
    for actions, holds in ((base, False), (paused, True)):
        waits = -actions.groupby("user")["day"].diff(-1)
        assert (waits[actions["valence"] < -0.5].min() >= 1) == holds
    base, slowed = (
        it.groupby(["user", "post"])["day"].diff().min() for it in pair("slow-mode gap=2h")
    )
    assert base < 2 / 24 <= slowed


def test_assumptions_act_in_their_direction(pair):
    def actions(measure, **assumed):
        return len(list(pair(measure, **assumed))[1])

    assert actions(PAUSE, leave=1) < actions(PAUSE) < actions(PAUSE, postpone=1)
    assert actions(HIDE, habit_loss=1) < actions(HIDE)
    assert actions("greet", greeting=5) > actions("greet")


def test_the_suspended_write_nothing_until_the_end(pair, forum):
    busiest = forum.users["name"][forum.actions["user"].tail(1500).mode()[0]]
    base, without = (
        it[it["name"] == busiest]["day"] for it in pair(f"suspend users={busiest} end=1w")
    )
    assert base.min() < 7 < without.min()
    worst = forum.users["name"][
        pd.Series(forum.polarity).groupby(forum.actions["user"]).sum().idxmin()
    ]
    base, without = pair("suspend count=1")
    assert worst in set(base["name"]) - set(without["name"])


def test_a_closed_thread_gets_no_more_comments(pair):
    def lowest(actions):
        new = actions[actions["post"].isin(actions.query("kind == 'post'")["post"])]
        signs = np.sign(new["valence"]) * (new["valence"].abs() >= 0.01)
        return signs.groupby(new["post"]).cumsum().min()

    base, closed = pair("close-threads below=-3")
    assert lowest(base) < -4 == lowest(closed)


def test_newcomers_bots_greetings_news_and_ranking(pair, twin):
    known = len(twin.history.users)
    base, surge = (it["user"][it["user"] >= known].nunique() for it in pair("surge rate=0.1"))
    assert surge - base == pytest.approx(0.1 * 288 * 14, rel=0.15)
    _, bots = pair("bots count=2 rate=0.05 valence=-1")
    assert bots["bot"].sum() == pytest.approx(0.1 * 288 * 14, rel=0.15)
    assert set(bots["valence"][bots["bot"]]) == {-1}
    _, greeted = pair("greet")
    assert greeted["bot"].sum() == greeted.query(f"user >= {known} and not bot")["user"].nunique()
    base, struck = pair("shock valence=-0.5 start=2024-03-03 end=2024-03-05")
    during, later = (
        struck["valence"][struck["day"].between(*days)].mean()
        - base["valence"][base["day"].between(*days)].mean()
        for days in ((2.1, 4), (10, 14))
    )
    assert during < -0.35
    assert later == pytest.approx(0, abs=0.1)
    kind, grim = (
        list(pair(f"ranking by={by}"))[1]["valence"].mean() for by in ("positive", "negative")
    )
    assert kind > grim + 0.03


def test_the_answer_comes_in_sentences_with_parts_and_costs(result):
    rows = result.differences.set_index(["variant", "outcome"])
    assert (rows["direct"] + rows["indirect"]).to_numpy() == pytest.approx(rows["difference"])
    assert rows.loc[(HIDE, "actions"), "direct"] == 0
    assert rows.loc[(HIDE, "actions"), "verdict"] == "lower"
    assert set(rows.loc["hide share=0", "verdict"]) == {"same"}
    assert "fewer negative comments (" in result.sentences[0]
    hide = result.costs.iloc[0]
    assert hide["comments_removed"] == pytest.approx(7 * hide["moderator_actions_per_day"])
    checks = result.robustness.query("variant == @PAUSE")
    assert set(checks["assumption"]) == {"leave=0.05", "habit_loss=1.0", "postpone=0.5"}


def test_more_seeds_do_not_make_a_doubtful_effect_sure(twin):
    def width(seeds):
        tried = emograph.what_if(twin, HIDE, **QUICK | {"seeds": seeds, "horizon": "14d"})
        row = tried.differences.set_index("outcome").loc["actions"]
        return row["high"] - row["low"]

    assert width(512) > width(128) * 0.6  # from seeds alone it would halve


def test_workers_and_a_cluster_give_the_same_answer(twin, result):
    from distributed import LocalCluster

    expected = result.differences.query("variant == @HIDE")
    assert_frame_equal(emograph.what_if(twin, HIDE, **QUICK | {"workers": 2}).differences, expected)
    with LocalCluster(n_workers=1, threads_per_worker=1, dashboard_address=None) as cluster:
        options = QUICK | {"workers": None, "scheduler": cluster.scheduler_address}
        assert_frame_equal(emograph.what_if(twin, HIDE, **options).differences, expected)


def test_a_measure_is_text_a_table_or_an_intervention():
    forms = ["hide share=0.8 delay=12", {"kind": "hide", "share": 0.8, "delay": 12}]
    names = {Variant.parse(each).name for each in [*forms, Hide(share=0.8, delay="1h")]}
    assert names == {forms[0]}


@pytest.mark.parametrize(
    ("measure", "message"),
    [
        ("hid share=1", "Did you mean 'hide'"),
        ("hide shar=1", "Did you mean 'share'"),
        ("hide 0.8", "Cannot read '0.8'"),
        ("hide share=2", "less than or equal to 1"),
        ("group share=0.5", "cannot express 'group'"),
        ("shock arousal=0.5", "cannot express a shock to arousal"),
        ("hide share=1 start=2w", "would start after"),
        ("hide share=1 start=2020-01-01", "lies before"),
        ("suspend users=nobody", "no user 'nobody'"),
        ("suspend", "Say whom"),
        ("surge rate=100000", "the limit"),
        ("", "no measure"),
    ],
)
def test_refusals(twin, measure, message):
    with pytest.raises(emograph.EmographError, match=message):
        emograph.what_if(twin, measure, **QUICK)


def test_without_valence_only_measures_that_need_none_are_tried(forum, tmp_path):
    emograph.export(forum, log := tmp_path / "forum.csv")
    with pytest.raises(emograph.ConfigError, match="has no valence"):
        emograph.what_if(log, HIDE, valence="none", **QUICK)
    options = ("--valence", "none", "--for", "3d", "--seeds", 2, "--workers", 1)
    answer = emograph_json("what-if", log, "--try", "slow-mode gap=1d", *options)
    assert answer["differences"][0]["outcome"] == "actions"
    assert answer["differences"][0]["verdict"] == "lower"


def test_a_pair_of_futures_is_stored(twin, server, run_name):
    stored = emograph.what_if(twin, HIDE, name=run_name, **QUICK).stored
    base, hidden = map(emograph.open_run, stored)
    assert (base.about, hidden.about) == ("as things stand", HIDE)
    assert_same(base.observed(), hidden.observed())
    assert hidden.actions["hidden"].any()
    assert len(
        emograph.query(run_name, "compare_futures", parameters={"other": f"{run_name}-base"})
    )


def test_the_pages_open_without_errors_or_overflow(twin, result, chromium, tmp_path):
    for number, answer in enumerate([result, emograph.forecast(twin, seeds=20)]):
        page, errors = chromium.new_page(viewport={"width": 390, "height": 800}), []
        page.on("pageerror", errors.append)
        page.goto(answer.write_page(tmp_path / f"{number}.html").as_uri())
        page.locator("figure").first.scroll_into_view_if_needed()
        page.wait_for_selector(".js-plotly-plot")
        assert answer.sentences[0] in page.inner_text("body")
        assert page.evaluate("document.documentElement.scrollWidth") == 390
        assert errors == []
