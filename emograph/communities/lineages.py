"""Following communities from one slice to the next."""

from collections import Counter

import pandas as pd

from emograph.communities.results import TRANSITIONS, typed

LEAST_OVERLAP = 0.1


def find_transitions(members: pd.DataFrame) -> pd.DataFrame:
    """Pairs of communities in consecutive slices of which one became the other.

    Of the members present in both slices, most of the earlier one's must go to the later one, or
    most of the later one's must come from the earlier one. So that a few stragglers make no
    lineage, the overlap |A ∩ B| / |A ∪ B| of all members must also reach 0.1.
    """
    sizes = members.groupby(["slice", "community"]).size()
    earlier = members.rename(columns={"community": "source"})
    later = members.rename(columns={"community": "target"}).assign(slice=members["slice"] - 1)
    moves = earlier.merge(later, on=["slice", "kind", "id"])
    pairs = moves.groupby(["slice", "source", "target"]).size().reset_index(name="shared")
    shared = pairs["shared"]
    went, came = (
        pairs.groupby(["slice", end])["shared"].transform("sum") for end in ("source", "target")
    )
    before, after = (
        sizes.reindex(pd.MultiIndex.from_arrays([pairs["slice"] + lag, pairs[end]])).to_numpy()
        for lag, end in enumerate(("source", "target"))
    )
    pairs["overlap"] = shared / (before + after - shared)
    most = (2 * shared > went) | (2 * shared > came)
    return typed(pairs[most & (pairs["overlap"] >= LEAST_OVERLAP)], TRANSITIONS)


def with_lineages(
    communities: pd.DataFrame, transitions: pd.DataFrame, last_slice: int
) -> pd.DataFrame:
    """Add each community's ``lineage``, ``event`` and ``fate``.

    In a merge or a split, the lineage goes on along the transition that shares the most members.
    """
    strongest = transitions.sort_values("shared", ascending=False, kind="stable")
    links = [
        ((index, source), (index + 1, target))
        for index, source, target in strongest[["slice", "source", "target"]].to_numpy().tolist()
    ]
    children, parents = Counter(old for old, _ in links), Counter(new for _, new in links)
    parent, child = {new: old for old, new in links}, dict(links)
    heir_of, continued = {}, set()
    for old, new in links:
        if old not in continued and new not in heir_of:
            heir_of[new] = old
            continued.add(old)

    keys = list(zip(communities["slice"], communities["id"], strict=True))
    size = dict(zip(keys, communities["size"], strict=True))

    def event(key: tuple[int, int]) -> str:
        if parents[key] != 1:
            return "merge" if parents[key] else "birth"
        if children[parent[key]] > 1:
            return "split"
        change = size[key] - size[parent[key]]
        return "growth" if change > 0 else "decline" if change < 0 else "steady"

    def fate(key: tuple[int, int]) -> str:
        if children[key] != 1:
            return "split" if children[key] else "open" if key[0] == last_slice else "death"
        return "merge" if parents[child[key]] > 1 else "continues"

    founder: dict[tuple[int, int], int] = {}
    for row, key in enumerate(keys):
        founder[key] = founder[heir_of[key]] if key in heir_of else row
    return communities.assign(
        lineage=pd.Series(list(founder.values())).factorize()[0],
        event=[event(key) for key in keys],
        fate=[fate(key) for key in keys],
    )
