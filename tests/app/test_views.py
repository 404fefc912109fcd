"""What the network page is sent, against the same figures worked out from the history."""

import base64
import html
import re
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pytest

import emograph
from emograph.app.drawing import MOODS
from emograph.app.network import MOST_THREADS
from emograph.durations import STEPS_PER_WEEK
from emograph.history import History
from emograph.report import colours
from tests.app.client import MARKUP
from tests.support.database import unique_name
from tests.support.histories import full_log


def numbers(packed):
    return np.frombuffer(base64.b64decode(packed["bdata"]), packed["dtype"])


def nodes_of(drawing):
    """Each node's place, colour and note, by its kind and id."""
    (trace,) = drawing["figure"]["data"]
    found = {}
    for row, link in enumerate(trace["customdata"]):
        kind, id_ = parse_qsl(urlsplit(link).query)[-1]
        found[kind, int(id_)] = {
            "place": (trace["x"][row], trace["y"][row]),
            "note": trace["text"][row],
            "colour": trace["marker"]["color"][row],
            "lit": trace["marker"]["opacity"][row] == 1,
        }
    return found


def linked(details, kind):
    return [int(id_) for id_ in re.findall(rf"[;?]{kind}=([0-9]+)", details["html"])]


def text_of(details):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", details["html"])).split())


@pytest.fixture(scope="module")
def bare(server, history):
    """The same forum without communities."""
    emograph.save(history, name := unique_name())
    return name


@pytest.mark.parametrize(("run", "index"), [("forum", None), ("forum", 2), ("bare", 2)])
def test_the_drawing_shows_the_busiest_threads_in_their_moods(request, client, history, run, index):
    name = request.getfixturevalue(run)
    drawing = client.get("/network/drawing", run=name, slice=index, colour="mood")
    actions = history.actions.assign(charge=history.polarity)
    if index is not None:
        actions = actions[actions["step"] // STEPS_PER_WEEK == index]
    totals = actions.groupby("post").size().sort_values(ascending=False, kind="stable")
    busiest, nodes = totals.index[:MOST_THREADS], nodes_of(drawing)
    assert {id_ for kind, id_ in nodes if kind == "thread"} == set(busiest)
    on_them = actions[actions["post"].isin(busiest)]
    for (kind, id_), node in nodes.items():
        own = on_them[on_them["post" if kind == "thread" else "user"] == id_]
        assert f": {len(own)} action" in node["note"]
        assert "<" not in node["note"]
        lean = own["charge"].mean()
        assert (
            node["colour"]
            == list(MOODS.values())[sum([lean > -0.6, lean > -0.2, lean >= 0.2, lean >= 0.6])]
        )
    is_all = len(nodes) == len(totals) + actions["user"].nunique()
    assert ("busiest part only" in drawing["caption"]) != is_all


@pytest.mark.parametrize("limit", [1, 5, 20])
def test_a_stored_slice_gives_the_threads_that_its_period_gives(app, forum, limit):
    run = app.workspace.open_run(forum)
    for index, (first, last) in enumerate(run.slices):
        period = {"analysis": "weeks", "slice": index, "first": first, "last": last}
        quick = run.read("threads_of_slice", threads=limit, **period)
        assert quick == run.read("threads_of_period", threads=limit, **period)
        assert len(quick) == limit


def test_the_layout_holds_still_between_slices(client, forum):
    order = (0, 3, None, 1, 0)
    views = [nodes_of(client.get("/network/drawing", run=forum, slice=index)) for index in order]
    places = {}
    for view in views:
        assert len({node["place"] for node in view.values()}) == len(view)
        for key, node in view.items():
            assert places.setdefault(key, node["place"]) == node["place"]
            assert np.hypot(*node["place"]) <= 1.001
    assert len(views[0].keys() & views[1].keys()) > 10


@pytest.mark.parametrize(("analysis", "index"), [("whole", None), ("weeks", 1)])
def test_each_large_community_has_a_colour_of_its_own(client, forum, analysis, index):
    members = emograph.open_analysis(forum, analysis).members.query(f"slice == {index or 0}")
    community = members.set_index(["kind", "id"])["community"].to_dict()
    nodes = nodes_of(client.get("/network/drawing", run=forum, slice=index))
    pairs = {
        (community[kind.replace("thread", "post"), id_], node["colour"])
        for (kind, id_), node in nodes.items()
    }
    large = {pair for pair in pairs if pair[0] < len(colours.GROUPS)}
    assert len(large) == len(dict(large)) == len({colour for _, colour in large}) > 2
    assert {colour for _, colour in pairs - large} <= {colours.NEUTRAL}


@pytest.mark.parametrize("summarised", [True, False])
def test_the_curves_count_every_action(client, database, history, run_name, summarised):
    emograph.save(history, run_name)
    if not summarised:  # as a simulation is, or a log of format 1
        database.write("MATCH (r:Run {name: $name}) REMOVE r.summarised", name=run_name)
    curves = client.get("/network/curves", run=run_name)
    assert ("DaySummary" in curves["queries"][0]) == summarised
    counts = numbers(curves["figures"]["activity"]["data"][1]["y"])
    days = history.actions.groupby(history.actions["step"] // 288)["valence"]
    assert counts.tolist() == days.size().tolist()[: len(counts)]
    valence = numbers(curves["figures"]["mood"]["data"][2]["y"])
    assert valence == pytest.approx(days.mean().tolist()[: len(valence)], abs=1e-6)
    assert len(counts) >= 27


@pytest.mark.parametrize(("analysis", "index"), [("whole", None), ("weeks", 2)])
def test_a_community_lists_its_own_threads_and_members(client, forum, analysis, index):
    found = emograph.open_analysis(forum, analysis)
    row = found.communities.query(f"slice == {index or 0} and id == 1").iloc[0]
    members = found.members.query(f"slice == {index or 0} and community == 1")
    view = {"run": forum, "slice": index}
    view |= {"community": 1} if index is None else {"lineage": row["lineage"]}
    details = client.get("/network/details", **view)
    for kind, stored in (("thread", "post"), ("user", "user")):
        assert set() < set(linked(details, kind)) <= set(members["id"][members["kind"] == stored])
    assert "Users {users} Threads {posts} Actions {actions}".format(**row) in text_of(details)
    assert linked(details, "lineage")
    nodes = nodes_of(client.get("/network/drawing", **view))
    assert set() < {id_ for (_, id_), node in nodes.items() if node["lit"]} <= set(members["id"])


@pytest.mark.parametrize(("own", "other"), [("post", "user"), ("user", "post")])
def test_a_thread_or_user_shows_its_history(client, forum, history, own, other):
    kind, id_ = own.replace("post", "thread"), history.actions[own].mode()[0]
    details = client.get("/network/details", run=forum, **{kind: id_})
    expected = history.actions[other][history.actions[own] == id_].tolist()[::-1]
    assert linked(details, other.replace("post", "thread")) == expected
    assert f"{kind} {MARKUP}" in text_of(details)
    assert "<img" not in details["html"]


def test_search_finds_by_any_part_of_a_name(client, forum, history):
    details = client.get("/network/details", run=forum, search=MARKUP.upper())
    assert linked(details, "user") == history.actions["user"].mode().tolist()[:1]
    assert linked(details, "thread") == history.actions["post"].mode().tolist()[:1]
    assert "No match" in text_of(client.get("/network/details", run=forum, search="zzz"))


def test_the_cypher_shown_is_what_ran_and_only_reads(client, database, forum, monkeypatch):
    space, ran = client.app.workspace, []
    read = space._read

    def noting(*query, **values):
        ran.append(read(*query, **values))
        return ran[-1]

    monkeypatch.setattr(space, "_read", noting)
    views = [{"slice": 1}, {"community": 0}, {"user": 0}, {"search": MARKUP}]
    pasted = {}
    for part, view in [("curves", {}), *(("details", view) for view in views)]:
        ran.clear()
        for query in client.get(f"/network/{part}", run=forum, **view)["queries"]:
            if query not in pasted:
                pasted[query] = database.read(query)  # which the server refuses if it writes
            assert pasted[query] in ran
    assert len(pasted) > 10
    assert all(pasted.values())


@pytest.mark.parametrize("kind", ["community", "lineage", "thread", "user"])
def test_a_stale_bookmark_says_so(client, forum, kind):
    view = {"run": forum, "slice": 999, kind: 99999}
    assert f"no {kind} number 99999" in text_of(client.get("/network/details", **view))
    assert client.get("/network/drawing", **view)["slice"] == 3
    assert "whole number" in client.get("/network/details", run=forum, **{kind: "x"})["error"]


@pytest.mark.parametrize(
    "make",
    [
        full_log,
        lambda: History.from_events(["2020-01-01"], ["al"], ["p"]),
        lambda: History.from_events(["2020-01-01", "2021-01-01"], ["al", "bo"], ["p", "q"]),
    ],
    ids=["forecast", "one action", "long silence"],
)
def test_unusual_runs_open(client, run_name, make):
    emograph.save(make(), run_name)
    assert client.page("/network", run=run_name).ok
    assert "Find communities" in client.get("/network/status", run=run_name)["html"]
    assert client.get("/network/curves", run=run_name)["figures"]["activity"]
    for view in ({}, {"slice": 1}, {"thread": 0}, {"user": 0}):
        assert client.get("/network/drawing", run=run_name, **view)["caption"]
        assert client.get("/network/details", run=run_name, **view)["html"]


def test_communities_of_users_alone_still_have_threads(client, history, run_name):
    emograph.save(history, run_name)
    found = emograph.find_communities(
        run_name, method="spectral", window="2w", groups=3, shuffles=0
    )
    view = {"run": run_name, "slice": 0}
    nodes = nodes_of(client.get("/network/drawing", **view))
    assert {it["colour"] for (kind, _), it in nodes.items() if kind == "thread"} == {
        colours.NEUTRAL
    }
    details = client.get("/network/details", **view, lineage=found.communities["lineage"][0])
    assert linked(details, "thread")
