"""The answer of each named query, computed with pandas. A function has its query's name."""

import numpy as np
import pandas as pd


def _top(frame, *order):
    """The first 20 rows; a key that begins with a minus sorts downwards."""
    keys = [key.removeprefix("-") for key in order]
    return frame.sort_values(keys, ascending=[key[0] != "-" for key in order]).head(20)


def _named(frame, *columns):
    """These columns, with users and posts by name."""
    return frame.assign(
        **{key: frame[key].astype(str) for key in ("user", "post") if key in frame}
    )[list(columns)]


def _by(blog, key):
    return blog.actions.groupby(key, as_index=False).agg(
        actions=("step", "size"),
        users=("user", "nunique"),
        posts=("post", "nunique"),
        charge=("polarity", "sum"),
        positive=("polarity", lambda signs: (signs > 0).sum()),
        negative=("polarity", lambda signs: (signs < 0).sum()),
        valence=("valence", "mean"),
        arousal=("arousal", "mean"),
        first=("at", "min"),
    )


def _busiest(blog, key):
    return _top(_by(blog, key), "-actions", key)[key].iloc[0]


def _mood(blog, actions, hours):
    length = pd.Timedelta(hours=hours)
    period = blog.history.start + (actions["at"] - blog.history.start) // length * length
    return (
        actions.assign(period=period)
        .groupby("period", as_index=False)
        .agg(
            actions=("step", "size"),
            users=("user", "nunique"),
            charge=("polarity", "sum"),
            valence=("valence", "mean"),
            arousal=("arousal", "mean"),
        )
    )


def _analysis(blog, name):
    return {each.name: each for each in (blog.sliced, blog.of_users)}.get(name, blog.whole)


def _members(analysis, kind, community, slice=0):
    members = analysis.members
    chosen = (members[["slice", "community"]] == [slice, community]).all(axis=1)
    return members.loc[chosen & (members["kind"] == kind), "id"]


def _during(blog, analysis, slice):
    span = analysis.slices.iloc[slice]
    return blog.actions[blog.actions["step"].between(span["first_step"], span["last_step"])]


def overview(blog):
    actions = blog.actions
    sizes = {"users": len(blog.history.users), "posts": len(blog.history.posts)}
    span = {"actions": len(actions), "first": actions["at"].min(), "last": actions["at"].max()}
    return pd.DataFrame([sizes | span | dict(actions[["valence", "arousal"]].mean())])


def mood_over_time(blog, hours=24):
    return _mood(blog, blog.actions, hours)


def busiest_users(blog):
    users = _top(_by(blog, "user"), "-actions", "user").rename(columns={"first": "joined"})
    return _named(users, "user", "actions", "posts", "joined")


def busiest_posts(blog):
    posts = _top(_by(blog, "post"), "-actions", "post").rename(columns={"first": "created"})
    return _named(posts, "post", "actions", "users", "charge", "created")


def angriest_users(blog, min_actions=5):
    users = _by(blog, "user")
    users = _top(users[users["actions"] >= min_actions], "valence", "user")
    return _named(users, "user", "actions", "valence", "arousal")


def angriest_posts(blog):
    posts = _top(_by(blog, "post").query("charge < 0"), "charge", "post")
    return _named(
        posts.rename(columns={"first": "created"}), "post", "charge", "actions", "created"
    )


def contested_posts(blog):
    posts = _by(blog, "post")
    posts["minority"] = posts[["positive", "negative"]].min(axis=1)
    posts = _top(posts.query("minority > 0"), "-minority", "-actions", "post")
    return _named(posts, "post", "positive", "negative", "actions")


def thread(blog, post=None):
    actions = blog.actions[blog.actions["post"] == int(post or _busiest(blog, "post"))]
    actions = actions.assign(
        number=np.arange(len(actions)) + 1, charge=actions["polarity"].cumsum()
    )
    return _named(actions, "post", "number", "at", "user", "valence", "charge")


def tipping_points(blog):
    rows = []
    for post, actions in blog.actions.groupby("post"):
        charge = actions["polarity"].cumsum().to_numpy()
        if charge[-1] < 0 < charge.max():
            tip = np.flatnonzero(charge >= 0)[-1] + 1
            action = dict(actions.iloc[tip][["user", "at", "valence"]])
            walk = {"number": tip + 1, "peak": charge.max(), "charge": charge[-1]}
            rows.append({"post": post, **action, **walk})
    tips = _top(pd.DataFrame(rows), "charge", "post")
    return _named(tips, *tips.columns)


def user_path(blog, user=None):
    actions = blog.actions[blog.actions["user"] == int(user or _busiest(blog, "user"))]
    return _named(actions, "user", "at", "post", "kind", "arousal", "valence").astype({"kind": str})


def user_neighbours(blog):
    user, links = _busiest(blog, "user"), blog.history.links()
    pairs = links[links["user"] == user].merge(links[links["user"] != user], on="post")
    met = (
        pairs.assign(commons=pairs["weight_x"] * pairs["weight_y"], neighbour=pairs["user_y"])
        .groupby("neighbour", as_index=False)
        .agg(posts=("post", "size"), commons=("commons", "sum"))
    )
    met = _top(met, "-commons", "neighbour").assign(user=user).astype({"neighbour": str})
    return _named(met, "user", "neighbour", "posts", "commons")


def angriest_communities(blog, analysis=None):
    found = _analysis(blog, analysis).communities.rename(columns={"id": "community"})
    found = _top(found.query("size >= 5"), "valence", "slice", "community")
    return found[["slice", "community", "size", "actions", "valence", "arousal", "charge"]]


def community_mood(blog, analysis=None, slice=0, community=0, hours=24):
    found = _analysis(blog, analysis)
    actions = _during(blog, found, slice)
    own = actions["user"].isin(_members(found, "user", community, slice))
    return _mood(blog, actions[own], hours)


def community_members(blog, analysis=None, slice=0, community=0):
    found = _analysis(blog, analysis)
    actions = _during(blog, found, slice)
    both = pd.concat(
        actions[actions[kind].isin(_members(found, kind, community, slice))]
        .groupby(kind)
        .agg(actions=("step", "size"), valence=("valence", "mean"))
        .reset_index(names="name")
        .assign(kind=kind)
        for kind in ("user", "post")
    )
    both = _top(both, "-actions", "-kind", "name").astype({"name": str})
    return both[["kind", "name", "actions", "valence"]]


def bridges(blog, analysis=None):
    found, actions, counts = _analysis(blog, analysis), blog.actions, {}
    for column, community in [("in_first", 0), ("in_second", 1)]:
        posts = _members(found, "post", community)
        if found.options.on == "users":
            share = actions["user"].isin(_members(found, "user", community))
            share = share.groupby(actions["post"]).mean()
            posts = share.index[share > 0.5]
        counts[column] = actions.loc[actions["post"].isin(posts), "user"].value_counts()
    users = pd.DataFrame(counts).dropna()
    users = users.assign(weaker=users.min(axis=1), total=users.sum(axis=1)).reset_index()
    return _named(_top(users, "-weaker", "-total", "user"), "user", *counts)


def _stages(blog):
    times = blog.sliced.slices[["slice", "start", "end"]]
    return blog.sliced.communities.merge(times, on="slice").sort_values("slice")


def lineages(blog):
    found = (
        _stages(blog)
        .groupby("lineage", as_index=False)
        .agg(
            slices=("slice", "size"),
            start=("start", "first"),
            end=("end", "last"),
            peak_size=("size", "max"),
            origin=("event", "first"),
            fate=("fate", "last"),
        )
    )
    return _top(found, "-slices", "-peak_size", "lineage")


def lineage_mood(blog, lineage=0):
    stages = _stages(blog).rename(columns={"id": "community"})
    columns = ["slice", "start", "community", "event", "size", "charge", "valence", "arousal"]
    return stages.loc[stages["lineage"] == lineage, columns]


def merges_and_splits(blog):
    moves = blog.sliced.transitions
    ways = [
        moves.groupby(["slice", end])["shared"].transform("size") for end in ("source", "target")
    ]
    moves = moves[(ways[0] > 1) | (ways[1] > 1)].assign(slice=moves["slice"] + 1)
    events = blog.sliced.communities.rename(columns={"id": "target"})[["slice", "target", "event"]]
    moves = moves.merge(events).sort_values(["slice", "source", "target"])
    return moves[["slice", "source", "target", "event", "shared", "overlap"]]


def draw_core(blog):
    """The pairs of user and post that are drawn; so for the other drawings."""
    links = blog.history.links()
    links = links[links["post"].isin(_top(_by(blog, "post"), "-actions", "post")["post"][:8])]
    weights = links.groupby("user")["weight"].sum().sort_values(ascending=False, kind="stable")
    links = links[links["user"].isin(weights.index[:40])]
    return set(zip(links["user"], links["post"], strict=True))


def draw_lineages(blog):
    moves = blog.sliced.transitions
    return set(zip(moves["source"], moves["target"], strict=True))


def draw_communities(blog):
    links, pairs, shown = blog.history.links(), set(), {"user": [], "post": []}
    for community in range(4):
        for kind, other in [("user", "post"), ("post", "user")]:
            inside = links[other].isin(_members(blog.whole, other, community))
            inwardness = (2 * inside - 1).groupby(links[kind]).sum()
            nodes = _by(blog, kind).assign(inwardness=inwardness)
            nodes = nodes[nodes[kind].isin(_members(blog.whole, kind, community))]
            busiest = nodes.sort_values(["actions", kind], ascending=[False, True]).head(50)
            core = _top(busiest, "-inwardness", "-actions", kind)[kind][:5].tolist()
            shown[kind] += core
            pairs |= {(node, community) for node in core}
    among = links[links["user"].isin(shown["user"]) & links["post"].isin(shown["post"])]
    return pairs | set(zip(among["user"], among["post"], strict=True))
