"""Which column plays which role in a table of no known platform, by its name and its content."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from emograph.logs.containers.threaded import KIND
from emograph.logs.emotion import is_unknown, label_value, number_in
from emograph.logs.table import DoubtError, NotALogError, Table, plain
from emograph.logs.times import look_like_times
from emograph.logs.vocabulary import match, roles_of
from emograph.progress import warn

OPENING_KINDS = ("post", "question", "topic", "thread", "submission", "story", "article", "op")
_REPLY_KINDS = ("comment", "reply", "answer", "response")
_CLOCK = re.compile(r"\d{1,2}:\d\d(:\d\d([.,]\d+)?)?\s*([ap]\.?m\.?)?\s*(z|utc|[-+][\d:]+)?", re.I)
_OTHER_MOMENT = re.compile(
    "updat|edit|modif|last|retriev|scrap|crawl|delet|clos|join|regist|birth|user|author|account|id$"
)
_SUBJECTS = {"user": "authors", "post": "threads", "time": "times", "text": "texts", "id": "ids"}


@dataclass
class Guess:
    """The roles settled so far, beginning with those that the user named."""

    table: Table
    columns: dict[str, str] = field(default_factory=dict)

    def free(self) -> list[str]:
        taken = set(self.columns.values())
        return [name for name in self.table.sample if name not in taken and self.table.filled(name)]

    def named(self, role: str, fits: Callable[[str], bool] = lambda column: True) -> list[str]:
        """The free columns whose names suit a role best, among those whose content fits."""
        ranks = {name: found[0] for name in self.free() if (found := match(role, name))}
        ranks = {name: rank for name, rank in ranks.items() if fits(name)}
        return sorted(name for name, rank in ranks.items() if rank == min(ranks.values()))

    def settle(self, role: str, candidates: list[str]) -> None:
        if role in self.columns or not candidates:
            return
        if len(candidates) > 1:
            raise DoubtError(
                f"In {self.table.name}, {_SUBJECTS.get(role, role)} may be in "
                f"{' or '.join(map(repr, candidates))}. Choose with --{role} COLUMN.",
                **{role: candidates},
            )
        self.columns[role] = candidates[0]

    def missing(self, role: str) -> NotALogError:
        names = self.table.available
        listed = ", ".join(repr(name[:40]) for name in names[:30]) + (", ..." * (len(names) > 30))
        return NotALogError(
            f"Found no column of {_SUBJECTS[role]} in {self.table.name}. "
            f"Name one with --{role} COLUMN. Its columns are {listed}."
        )

    def share(self, column: str, test: Callable[[str], object]) -> float:
        cells = [cell for cell in self.table.filled(column) if not is_unknown(cell)]
        return sum(bool(test(cell)) for cell in cells) / max(len(cells), 1)

    def distinct_share(self, column: str) -> float:
        """Among the sample's different rows, so that a row that occurs twice proves nothing."""
        rows = set(zip(self.table.sample[column], *self.table.sample.values(), strict=True))
        cells = [row[0] for row in rows if row[0]]
        return len(set(cells)) / max(len(cells), 1)

    def is_prose(self, column: str) -> bool:
        return self.share(column, lambda cell: cell.count(" ") >= 3) > 0.3

    def is_time(self, column: str) -> bool:
        return bool(look_like_times(self.table.filled(column)[:100]).mean() >= 0.5)

    def is_numeric(self, column: str) -> bool:
        return self.share(column, lambda cell: number_in(cell) is not None) > 0.8

    def is_measure(self, column: str) -> bool:
        return self.share(column, _is_small_fraction) > 0.5

    def is_clock(self, column: str) -> bool:
        return self.share(column, _CLOCK.fullmatch) > 0.8

    def alike(self, first: str, second: str) -> bool:
        """Whether two columns group the sample's rows in the same way."""
        one, other = self.table.sample[first], self.table.sample[second]
        return len(set(zip(one, other, strict=True))) == len(set(one)) == len(set(other))

    def without_twins(self, role: str, candidates: Iterable[str]) -> list[str]:
        """Of columns that say the same, such as author_id and author_name, keep the id."""
        kept: list[str] = []
        for name in sorted(candidates, key=_ids_first):
            twins = (
                self.alike(name, other)
                or (match(role, name) == match(role, other) and _ids_first(other) < (2, ""))
                for other in kept
            )
            if not any(twins):
                kept.append(name)
        return kept


def _is_small_fraction(cell: str) -> bool:
    """As scores are. Ids such as 93.0 or 1110.5057 are not."""
    number = number_in(cell)
    return number is not None and abs(number) < 10 and not number.is_integer()


def _ids_first(name: str) -> tuple[int, str]:
    unique_handle = re.search("(login|handle|username|screenname)$", plain(name))
    return 0 if plain(name).endswith("id") else 1 if unique_handle else 2, plain(name)


def guess_columns(table: Table, given: dict[str, str]) -> Guess:
    """Find the user and the time, and whichever of thread, id, parent, kind and text there are."""
    guess = Guess(table, dict(given))
    if not table.has_header:
        _guess_by_position(guess)
        return guess
    _guess_time(guess)
    guess.settle("user", guess.without_twins("user", guess.named("user")))
    _guess_by_elimination(guess, "user")
    if "user" not in guess.columns:
        raise guess.missing("user")
    _guess_structure(guess)
    return guess


def _guess_by_elimination(guess: Guess, role: str) -> None:
    """Of three columns, two with known roles suggest the third, unless it looks like another."""
    if role in guess.columns or len(guess.table.sample) != 3:
        return
    others = [name for name in guess.free() if not match("post", name) and not match("id", name)]
    if len(others) != 1 or roles_of(column := others[0]) or guess.is_measure(column):
        return
    if role == "user" and guess.is_prose(column):  # a thread may go by its title
        return
    guess.columns[role] = column
    warn(
        f"Took {column!r} for the {_SUBJECTS[role]} of {guess.table.name}, as the only column "
        f"left. If that is right, --{role} COLUMN says so."
    )


def _guess_time(guess: Guess) -> None:
    if "time" not in guess.columns:
        found = guess.named("time", guess.is_time)
        found = found or [
            name
            for name in guess.free()
            if not _OTHER_MOMENT.search(plain(name))
            and not any(match(role, name) for role in ("user", "post", "text"))
            and guess.is_time(name)
            and not guess.share(name, lambda cell: len(cell) < 8)
        ]
        # Failing that, a well-named column, so that the message can show what is in it.
        found = found or guess.named("time", lambda name: not guess.is_clock(name))[:1]
        for better in (
            lambda name: guess.share(name, lambda cell: ":" in cell or number_in(cell)) > 0.5,
            lambda name: re.search("utc|gmt", plain(name)),
        ):
            found = list(filter(better, found)) or found
        samples = {tuple(guess.table.sample[name]): name for name in reversed(found)}
        guess.settle("time", sorted(samples.values()))
    if "time" not in guess.columns:
        raise guess.missing("time")
    _guess_clock(guess)


def _guess_clock(guess: Guess) -> None:
    """Spreadsheets often keep the day and the time of day in two columns."""
    clocks = [name for name in guess.free() if guess.is_clock(name)]
    if guess.table.has_header:
        clocks = [name for name in clocks if re.search("time|zeit|heure|ora|hour", plain(name))]
    has_clock = re.compile(r"^\d{9}|:(?!00(:00(\.0+)?)?$)(?<!:00:)").search
    if len(clocks) == 1 and not guess.share(guess.columns["time"], has_clock):
        guess.columns["clock"] = clocks[0]


def _guess_structure(guess: Guess) -> None:
    columns = guess.columns
    if match("parent", columns.get("post", "")) and guess.named("id"):
        columns.setdefault("parent", columns.pop("post"))
        threads = []
    else:
        threads = [] if "post" in columns else _thread_columns(guess)
    guess.settle("id", guess.named("id", lambda name: guess.distinct_share(name) > 0.5)[:1])
    parents = [name for name in guess.table.sample if match("parent", name)]
    guess.settle("parent", guess.named("parent")[:1] or (parents[:1] if "id" in columns else []))
    # Forums call each message a post, so beside a thread or a parent, post_id may be the row's own.
    own = [name for name in threads if plain(name).startswith(("post", "idpost"))]
    beside = len(threads) > 1 or "parent" in columns
    if own and beside and "id" not in columns and guess.distinct_share(own[0]) == 1:
        columns["id"] = threads.pop(threads.index(own[0]))
    if "id" not in columns and "parent" in columns:
        threads = threads or [columns["parent"]]
        del columns["parent"]
    if "parent" in columns:  # replies are a surer guide than a title or an address
        threads = [name for name in threads if match("post", name) < (1, "")]  # type: ignore[operator]
    guess.settle("post", guess.without_twins("post", threads))
    if not {"post", "id"} & columns.keys():
        _guess_by_elimination(guess, "post")
    kinds = guess.named("kind", lambda name: _tells_kind(guess, name))
    guess.settle("kind", [KIND] if KIND in guess.table.sample else kinds[:1])


def _thread_columns(guess: Guess) -> list[str]:
    def is_words(name: str) -> bool:
        return plain(name) == "post" and guess.is_prose(name) and guess.distinct_share(name) > 0.9

    found = guess.named("post", lambda name: not is_words(name))
    # Beside an id, a title or address of each row's own does not name another thread.
    if found and match("post", found[0]) >= (1, "") and guess.named("id"):  # type: ignore[operator]
        return [name for name in found if guess.distinct_share(name) < 0.98]
    return found


def _tells_kind(guess: Guess, column: str) -> bool:
    known = (*OPENING_KINDS, *_REPLY_KINDS)
    return plain(column).startswith("is") or guess.share(column, lambda c: plain(c) in known) > 0.8


def _guess_by_position(guess: Guess) -> None:
    """An edge list has user, post, perhaps a weight, and time."""
    times = [name for name in guess.free() if guess.is_time(name)]
    last = [name for name in guess.table.sample if guess.table.filled(name)][-1:]
    written = [name for name in times if not guess.is_numeric(name)]
    guess.settle("time", written or [name for name in last if name in times] or times)
    if len(guess.table.sample) in (3, 4):  # perhaps counts from the log's beginning
        guess.settle("time", [name for name in last if guess.is_numeric(name)])
    if "time" not in guess.columns:
        raise guess.missing("time")
    _guess_clock(guess)
    others = [name for name in guess.free() if not guess.is_prose(name)]
    if others == ["1", "2", "3"] and _is_weight(guess, "3"):
        others.pop()
    others = [name for name in others if not guess.is_measure(name)]
    lacking = [role for role in ("user", "post") if role not in guess.columns]
    if lacking and len(others) < len(lacking):
        raise guess.missing(lacking[-1])
    if lacking and len(others) > len(lacking):
        raise DoubtError(
            f"{guess.table.name} has no header and several columns that may be users or threads. "
            "Name them by number, as in --user 1 --post 2."
        )
    guess.columns.update(zip(lacking, others, strict=False))


def _is_weight(guess: Guess, column: str) -> bool:
    """Ones, or small ratings where the first column, by repeating, is not the rows' own ids."""
    values = {number_in(cell) for cell in guess.table.filled(column)}
    is_small = all(value is not None and abs(value) <= 10 for value in values)
    return values == {1} or (is_small and guess.distinct_share("1") < 1)


def guess_text(guess: Guess) -> None:
    if "text" in guess.columns:
        return
    found = guess.named("text", lambda name: not guess.is_numeric(name))
    if not guess.table.has_header:
        found = [name for name in guess.free() if guess.is_prose(name)]
    guess.settle("text", [name for name in found if guess.is_prose(name)] or found)


def guess_titles(guess: Guess) -> None:
    """A thread's title and link. Either may also be the column that names the thread."""
    for role in ("title", "link"):
        taken = {column for other, column in guess.columns.items() if other != "post"}
        ranks = {
            name: found[0]
            for name in guess.table.sample
            if name not in taken and (found := match(role, name)) and guess.table.filled(name)
        }
        guess.settle(role, sorted(ranks, key=ranks.__getitem__)[:1])


def guess_emotion(guess: Guess, emotion: str) -> None:
    def is_labels(name: str) -> bool:
        return guess.share(name, lambda cell: label_value(emotion, cell) is not None) > 0.5

    def fits(name: str) -> bool:
        return is_labels(name) or not plain(name).startswith("label")

    found = guess.named(emotion, fits)
    if any(map(is_labels, found)):  # beside labels, numbers without a sign are their confidence
        signed = re.compile("[-−]").match
        found = [name for name in found if is_labels(name) or guess.share(name, signed)]
    guess.settle(emotion, found)
