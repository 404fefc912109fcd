"""The network of the stepper, in Neo4j.

A step takes one statement, which writes the step before and adds up the sums of this one's prompted
users. Who is prompted depends on who is exposed, so that must be known beforehand: Python asks once
who is linked to a post, and keeps the answer up to date. The links' weights stay in Neo4j.
"""

from contextlib import ExitStack
from typing import Any, NamedTuple, Self

import numpy as np

from emograph.arrays import Ints
from emograph.errors import DatabaseError
from emograph.graph.connection import Rows
from emograph.graph.statements import statement
from emograph.graph.writer import RunWriter
from emograph.model.network import StepRecord, Window

_REMEMBERED_STEPS = 2048  # a post's links are forgotten after one to two times as many quiet steps

# A post's links by user: an element id or, until it is written, a place among the step's new links.
Links = dict[int, str | int]


class _Write(NamedTuple):
    """A step as the statement takes it, and the post and user of each new link."""

    step: int
    old: dict[str, list[Any]]
    new: dict[str, list[Any]]
    linked: list[tuple[int, int]]


class CypherNetwork:
    """A `Network` on the run of a writer, for use in a `with` block.

    `record` holds a step back until the next statement, or the end of the block.

    Attributes:
        visits: The links under active posts, added up over all steps.
    """

    def __init__(self, writer: RunWriter) -> None:
        self.visits = 0
        self._writer = writer
        self._users: list[str] = []  # element ids
        self._posts: list[str] = []
        self._links: dict[int, Links] = {}
        self._quiet_links: dict[int, Links] = {}
        self._held: _Write | None = None
        self._run, self._step, self._sizes = "", 0, [0, 0, 0]  # of the Run node, as stored
        self._sessions = ExitStack()
        self._reconnect()
        self._catch_up()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        with self._sessions:
            if failure is None:
                self.flush()

    def exposed(self, window: Window) -> Ints:
        active = self._links_of(window.posts.tolist())
        self.visits += sum(map(len, active))
        users = set[int]().union(*active)
        return np.fromiter(users, np.int64, len(users))

    def sums(self, window: Window, users: Ints) -> Ints:
        row_of = {user: row for row, user in enumerate(users.tolist())}
        found = None
        while found is None:
            wanted = [
                (row_of[user], place, link, None)
                if isinstance(link := links[user], str)
                else (row_of[user], place, None, link)
                for place, links in enumerate(self._links_of(window.posts.tolist()))
                for user in links.keys() & row_of.keys()
            ]
            found = self._write_and_add_up(wanted, window.terms.tolist())
        sums = np.zeros((len(users), 6), np.int64)
        if found:
            table = np.array(found, np.int64)
            sums[table[:, 0]] = table[:, 1:]
        return sums

    def record(self, step: StepRecord) -> None:
        self.flush()
        if step.step % _REMEMBERED_STEPS == 0:
            self._links, self._quiet_links = {}, self._links
        self._links.update((post, {}) for post in step.new_posts.tolist())
        self._links_of(step.post.tolist())
        self._held = self._prepare(step)

    def flush(self) -> None:
        """Write the step that is held back, if any."""
        if self._held:
            self._write_and_add_up([], [])

    def _links_of(self, posts: list[int]) -> list[Links]:
        known = self._links
        unknown = set(posts).difference(known)
        for post in unknown & self._quiet_links.keys():
            known[post] = self._quiet_links.pop(post)
        if unknown := unknown.difference(known):
            nodes = [self._posts[post] for post in unknown]
            rows = self._send("links", key=self._writer.key, posts=nodes)
            self._writer.sole_row(rows if {row["post"] for row in rows} == unknown else [])
            known.update((row["post"], dict(row["links"])) for row in rows)
        return [known[post] for post in posts]

    def _prepare(self, step: StepRecord) -> _Write:
        """Add up a step by user, post and link, so that each is written once."""
        ends = list(zip(step.user.tolist(), step.post.tolist(), strict=True))
        columns = (step.opens, step.arousal, step.valence, step.polarity, step.hidden)
        actions = list(zip(ends, *(column.tolist() for column in columns), strict=True))
        # In the order of their ids, so that the new ones come last.
        users: dict[int, list[Any]] = {u: [0] for u in sorted(step.user.tolist())}
        posts = {post: [0, 0, 0] for post in sorted(step.post.tolist())}
        links = {pair: [0, 0] for pair in ends}
        for (user, post), opens, arousal, valence, polarity, _ in actions:
            users[user] = [users[user][0] + 1, arousal, valence]
            count, comments, charge = posts[post]
            posts[post] = [count + 1, comments + (not opens), charge + polarity]
            weight, charge = links[user, post]
            links[user, post] = [weight + 1, charge + polarity]
        user_at, post_at = ({id_: at for at, id_ in enumerate(ids)} for ids in (users, posts))
        linked = [(post, user) for user, post in links if user not in self._links[post]]
        known_users, known_posts = len(self._users), len(self._posts)
        old = {
            "users": [[self._users[u], *row] for u, row in users.items() if u < known_users],
            "posts": [[self._posts[p], *row] for p, row in posts.items() if p < known_posts],
            "links": [
                [link, *row] for (u, p), row in links.items() if (link := self._links[p].get(u))
            ],
            "closed": [self._posts[post] for post in step.closed_posts.tolist()],
        }
        bots = zip(step.new_users.tolist(), step.new_user_is_bot.tolist(), strict=True)
        expiries = zip(step.new_posts.tolist(), step.new_post_expires.tolist(), strict=True)
        new: dict[str, list[Any]] = {
            "sizes": [
                known_users + len(step.new_users),
                known_posts + len(step.new_posts),
                step.first_action + len(actions),
            ],
            "users": [[user, *users[user], bot] for user, bot in bots],
            "posts": [[post, *posts[post], 5 * (last + 1 - step.step)] for post, last in expiries],
            "actions": [
                [user_at[u], post_at[p], id_, "post" if opens else "comment", a, v, hidden or None]
                for id_, ((u, p), opens, a, v, _, hidden) in enumerate(actions, step.first_action)
            ],
            "links": [[user_at[user], post_at[post], *links[user, post]] for post, user in linked],
        }
        for place, (post, user) in enumerate(linked):
            self._links[post][user] = place
        return _Write(step.step, old, new, linked)

    def _write_and_add_up(self, links: list[Any], terms: list[Any]) -> list[Any] | None:
        """The sums; or None if the step was already written, and they must be asked for again."""
        write, self._held = self._held or self._no_write(), None
        rows = self._send(
            "step",
            **self._writer.identity,
            run=self._run,
            after=self._step,
            step=write.step,
            old=write.old,
            new=write.new,
            window={"links": links, "terms": terms},
        )
        if not rows:
            # An earlier attempt was committed and its reply lost, or else the run is not ours.
            before = self._step
            self._catch_up()
            self._writer.sole_row([{}] if before < self._step == write.step else [])
            self._links, self._quiet_links = {}, {}
            return None
        answer = rows[0]
        self._step, self._sizes = write.step, write.new["sizes"]
        self._users += answer["users"]
        self._posts += answer["posts"]
        for (post, user), link in zip(write.linked, answer["links"], strict=True):
            self._links[post][user] = link
        return list(answer["sums"])

    def _no_write(self) -> _Write:
        nothing: dict[str, list[Any]] = {"users": [], "posts": [], "links": []}
        new = {**nothing, "actions": [], "sizes": self._sizes}
        return _Write(self._step, {**nothing, "closed": []}, new, [])

    def _catch_up(self) -> None:
        known = {"users": len(self._users), "posts": len(self._posts)}
        row = self._writer.sole_row(self._send("nodes", **self._writer.identity, **known))
        self._run, self._step, self._sizes = row["run"], row["step"], row["sizes"]
        self._users += row["users"]
        self._posts += row["posts"]

    def _send(self, name: str, /, **parameters: Any) -> Rows:
        """Run a statement under the retry policy. All of them are safe to repeat."""

        def attempt() -> Rows:
            try:
                return self._session.run(statement(f"step/{name}"), **parameters)
            except DatabaseError:
                self._reconnect()
                raise

        return self._writer.database.retrying(attempt)

    def _reconnect(self) -> None:
        self._sessions.close()
        self._session = self._sessions.enter_context(self._writer.database.session())
