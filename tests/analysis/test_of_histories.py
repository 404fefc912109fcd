"""Series, degrees and patterns of random logs, against plain loops and NetworkX."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from emograph import analysis
from emograph.errors import ConfigError
from emograph.history import History
from emograph.model.rules import arousal_map, valence_map
from tests.communities.planted import START, log


@st.composite
def logs(draw):
    valences = st.sampled_from([-0.5, -0.005, 0.5, np.nan])
    row = st.tuples(st.integers(0, 60), st.sampled_from("abcde"), st.sampled_from("pqr"), valences)
    rows = [(0, "a", "p", 0.5), *draw(st.lists(row, max_size=30))]
    minutes, users, posts, valence = zip(*rows, strict=True)
    at = START + pd.to_timedelta(minutes, unit="min")
    return History.from_events(at, users, posts, valence=valence)


@given(logs(), st.integers(1, 4))
def test_series_against_a_loop(history, width):
    actions = list(history.actions.itertuples())
    for first, found in analysis.activity_series(history, width=width).iterrows():
        now = [it for it in actions if first <= it.step < first + width]
        positive = sum(it.valence > 0.01 for it in now)
        negative = sum(it.valence < -0.01 for it in now)
        assert found.to_dict() == {
            "newcomers": len(
                {it.user for it in now} - {it.user for it in actions if it.step < first}
            ),
            "active_users": len({it.user for it in now}),
            "active_posts": len(
                {it.post for it in actions if first - 1 <= it.step < first + width}
            ),
            "comments": len(now),
            "positive": positive,
            "negative": negative,
            "charge": positive - negative,
        }


@given(logs())
def test_the_series_of_groups_add_up(history):
    some = history.actions["user"] < 2
    parts = [analysis.comment_series(history, where=where) for where in (some, ~some)]
    assert parts[0]["comments"].sum() == some.sum()
    pd.testing.assert_frame_equal(sum(parts), analysis.comment_series(history))


def test_without_valence_charge_is_unknown_and_not_zero():
    history = log("ap bp")
    assert analysis.activity_series(history)["charge"].isna().all()
    assert analysis.degrees(history, "posts")["charge"].isna().all()
    assert analysis.around_popular_posts(history)["charge"].isna().all()


@given(logs(), st.sampled_from(["user", "post"]))
def test_degrees_and_mixing_against_networkx(history, side):
    actions = nx.MultiGraph(
        (("user", it.user), ("post", it.post)) for it in history.actions.itertuples()
    )
    links = nx.Graph(actions)
    nodes = sorted(node for node in links if node[0] == side)
    found = analysis.degrees(history, f"{side}s")
    assert found["degree"].tolist() == [links.degree[node] for node in nodes]
    assert found["strength"].tolist() == [actions.degree[node] for node in nodes]
    assert found["charge"].sum() == np.nansum(history.polarity)
    partners, mixing = nx.average_neighbor_degree(links), analysis.mixing(history, f"{side}s")
    total = mixing["partner_degree"] @ mixing["nodes"]
    assert total == pytest.approx(sum(partners[node] for node in nodes))


def test_assortativity_has_the_right_sign_or_no_number():
    assert analysis.assortativity(log("ap aq bp bq cr")) == pytest.approx(1)
    assert analysis.assortativity(log("ap aq br cr")) == pytest.approx(-1)
    assert analysis.assortativity(log("ap bp")) is None


@given(logs(), st.integers(1, 6))
def test_a_pattern_holds_every_action(history, cells):
    pattern = analysis.activity_pattern(history, "posts", cells=cells)
    assert max(pattern.shape) <= cells
    assert pattern.sum(axis=0).tolist() == [
        history.actions["step"].between(first, first + pattern.columns.step - 1).sum()
        for first in pattern.columns
    ]


def test_the_growing_network_follows_each_days_busiest():
    history = log("ap ap bp cq", "cq cq aq br")
    core = analysis.growing_network(history, width=288, posts=1, users=1)
    expected = [[0, 0, 0, 2], [0, 2, 1, 1], [1, 0, 1, 1], [1, 2, 1, 2]]
    assert core[["period", "user", "post", "weight"]].values.tolist() == expected


@given(st.floats(0, 1), st.floats(-1, 1))
def test_the_circumplex_maps_the_square_into_the_disc(arousal, valence):
    assert np.hypot(*analysis.circumplex(arousal, valence)) <= 1 + 1e-12
    assert np.hypot(*analysis.circumplex(1, valence)) == pytest.approx(1)


def test_fixed_points_of_the_maps_made_linear():
    # Without their second terms, both maps rest where γ·x = h·(1 − |x|).
    arousal = analysis.fixed_points(lambda a: arousal_map(a, 0.2, 0.05, 1, 0), 0, 1)
    valence = analysis.fixed_points(lambda v: valence_map(v, -0.45, 0.05, 1, 0), -1, 1)
    assert arousal.values.tolist() == [[pytest.approx(0.8), True]]
    assert valence.values.tolist() == [[pytest.approx(-0.9), True]]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda it: analysis.degrees(it, "people"), "'users' or 'posts'"),
        (lambda it: analysis.activity_series(it, width=0), "at least one step"),
        (lambda it: analysis.growing_network(it, width=0), "at least one step"),
        (lambda it: analysis.activity_pattern(it, "users", cells=0), "at least one cell"),
        (lambda it: analysis.circumplex_occupancy(it.actions, cells=0), "at least one cell"),
        (lambda it: analysis.comment_series(it, where=[True] * 3), "each of the 2 actions"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(ConfigError, match=message):
        call(log("ap bp"))
