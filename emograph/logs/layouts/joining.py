"""The columns by which a table of comments refers to a table of posts."""

import pyarrow as pa

from emograph.logs.keys import matches
from emograph.logs.layouts.guess import Guess, rank
from emograph.logs.layouts.structure import may_be_key
from emograph.logs.names import tidied
from emograph.logs.table import MADE_UP, text_array


def own_key(posts: Guess) -> str:
    return posts.columns.get("post") or posts.columns["id"]


def join(lists_of_posts: list[Guess], comments: list[Guess]) -> None:
    """Where the columns that were chosen by name share few values, take those that share most."""
    for table in comments:
        column = table.columns.get("post")
        if column in MADE_UP or (column is None and "parent" in table.columns):
            continue
        firsts = {name for posts in lists_of_posts for name in _sampled(posts, own_key(posts))}
        if column and _share_met(_sampled(table, column), firsts) >= 0.5:
            continue
        keys = _all_keys(lists_of_posts)
        columns = [column] if column else []
        if "post" not in table.given:
            columns += [
                name for name in table.free() if may_be_key(table, name) and rank("id", name) == 9
            ]
        shares = {
            (name, key): _share_met(_sampled(table, name), values)
            for name in columns
            for key, values in keys.items()
        }
        # On a tie the first wins, which is the pair that was chosen by name.
        best = max(shares, key=shares.__getitem__, default=None)
        if best and shares[best] > max(0.1, 2 * shares.get((column or "", next(iter(keys))), 0)):
            table.columns["post"] = best[0]
            table.fields.pop("post", None)
            for posts in lists_of_posts:
                if best[1] in posts.table.sample:
                    posts.columns["post"] = best[1]


def _all_keys(lists_of_posts: list[Guess]) -> dict[str, set[str]]:
    """All values of each column that may identify a post, since the first rows need not meet."""
    found: dict[str, set[str]] = {}
    for posts in lists_of_posts:
        others = (
            []
            if "post" in posts.given
            else [*posts.free(), *filter(None, map(posts.columns.get, ("id", "title", "link")))]
        )
        keys = [
            name
            for name in others
            if name not in MADE_UP and may_be_key(posts, name) and posts.distinct_share(name) > 0.95
        ]
        for batch in posts.table.read(list(dict.fromkeys([own_key(posts), *keys]))):
            for name, cells in batch.cells.items():
                found.setdefault(name, set()).update(_names(cells))
    return found


def _sampled(guess: Guess, column: str) -> set[str]:
    return _names(text_array(guess.table.filled(column)))


def _names(cells: pa.Array) -> set[str]:
    return set(tidied(cells.cast(pa.string())).drop_null().to_pylist())


def _share_met(names: set[str], known: set[str]) -> float:
    unmet = names - known
    met = len(names) - len(unmet)
    return (met if 2 * met >= len(names) else met + len(matches(unmet, known))) / max(len(names), 1)
