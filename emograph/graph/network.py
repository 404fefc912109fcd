"""The network of the stepper, in Neo4j.

A step takes two statements. The first writes the step before and returns who is exposed now; the
second adds up the six sums. From one step to the next Python keeps no links, only Neo4j's numbers
for the nodes.
"""

import time
from contextlib import ExitStack
from itertools import compress
from typing import Any, Self

import numpy as np

from emograph.arrays import Ints
from emograph.graph.connection import ConnectionLost, Refused, Rows
from emograph.graph.statements import statement
from emograph.graph.writer import RunWriter
from emograph.model.network import StepRecord, Window

_RETRY_PAUSES = (0.05, 0.5, 2.0)  # seconds


class CypherNetwork:
    """A `Network` on the run of a writer, for use in a `with` block.

    `record` holds a step back until the next statement, or the end of the block.

    Attributes:
        visits: The links under active posts, added up over all steps.
    """

    def __init__(self, writer: RunWriter) -> None:
        self.visits = 0
        self._writer = writer
        self._users: list[int] = []
        self._posts: list[int] = []
        self._user_of_node: dict[int, int] = {}
        self._held: dict[str, Any] | None = None
        self._found: dict[str, Any] = {}  # this step's links under active posts, and their users
        self._sessions = ExitStack()
        self._reconnect()
        self._run = self._catch_up()["run"]

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        with self._sessions:
            if failure is None:
                self.flush()

    def exposed(self, window: Window) -> Ints:
        self._found = self._write_and_expose(self._post_nodes(window.posts))
        self.visits += len(self._found["links"])
        users = set(map(self._user_of_node.get, self._found["exposed"]))
        users.discard(None)  # someone else's node, linked to a post of ours
        return np.fromiter(users, np.int64, len(users))

    def sums(self, window: Window, users: Ints) -> Ints:
        sums = np.zeros((len(users), 6), np.int64)
        known = len(self._users)
        row_of = {self._users[user]: row for row, user in enumerate(users.tolist()) if user < known}
        links = compress(self._found["links"], map(row_of.__contains__, self._found["exposed"]))
        terms = zip(map(str, self._post_nodes(window.posts)), window.terms.tolist(), strict=True)
        found = self._send("sums", window={"links": list(links), "terms": dict(terms)})[0]["sums"]
        if found:
            sums[[row_of[row[0]] for row in found]] = np.array(found, np.int64)[:, 1:]
        return sums

    def record(self, step: StepRecord) -> None:
        self.flush()
        sizes = len(self._users) + len(step.new_users), len(self._posts) + len(step.new_posts)
        actions = zip(
            _nodes(self._users, step.user, sizes[0]),
            _nodes(self._posts, step.post, sizes[1]),
            range(step.first_action, step.first_action + len(step.user)),
            (1 - step.opens.astype(np.int64)).tolist(),
            step.arousal.tolist(),
            step.valence.tolist(),
            step.polarity.tolist(),
            (hidden or None for hidden in step.hidden.tolist()),
            strict=True,
        )
        minutes_open = 5 * (step.new_post_expires.astype(np.int64) + 1 - step.step)
        new = {
            "sizes": [*sizes, step.first_action + len(step.user)],
            "users": list(zip(step.new_users.tolist(), step.new_user_is_bot.tolist(), strict=True)),
            "posts": list(zip(step.new_posts.tolist(), minutes_open.tolist(), strict=True)),
            "actions": list(actions),
            "closed": _nodes(self._posts, step.closed_posts, sizes[1]),
        }
        self._held = {"run": self._run, "step": step.step, "new": new}

    def flush(self) -> None:
        """Write the step that is held back, if any."""
        if self._held:
            self._write_and_expose([])

    def _post_nodes(self, posts: Ints) -> list[int]:
        return _nodes(self._posts, posts, self._held["new"]["sizes"][1] if self._held else 0)

    def _write_and_expose(self, active: list[int]) -> dict[str, Any]:
        held, self._held = self._held, None
        if held:
            window = {"posts": active}
            if rows := self._send("record", **self._writer.identity, **held, window=window):
                self._learn(rows[0])
                return rows[0]
            # An earlier attempt was committed and its reply lost, or else the run is not ours.
            self._writer.sole_row([] if self._catch_up()["step"] != held["step"] else [{}])
            active = [self._posts[post] if post < 0 else post for post in active]
        return self._send("exposed", window={"posts": active})[0]

    def _catch_up(self) -> dict[str, Any]:
        known = {"users": len(self._users), "posts": len(self._posts)}
        row = self._writer.sole_row(self._send("nodes", **self._writer.identity, **known))
        self._learn(row)
        return row

    def _learn(self, nodes: dict[str, Any]) -> None:
        first = len(self._users)
        self._user_of_node.update((node, user) for user, node in enumerate(nodes["users"], first))
        self._users += nodes["users"]
        self._posts += nodes["posts"]

    def _send(self, name: str, /, **parameters: Any) -> Rows:
        """Run a statement, again if need be: all of them are safe to repeat."""
        for pause in _RETRY_PAUSES:
            try:
                return self._session.run(statement(f"step/{name}"), **parameters)
            except ConnectionLost:
                pass
            except Refused as refusal:
                if not refusal.code.endswith(("DeadlockDetected", "NotALeader")):
                    raise
            time.sleep(pause)
            self._reconnect()
        return self._session.run(statement(f"step/{name}"), **parameters)

    def _reconnect(self) -> None:
        self._sessions.close()
        self._session = self._sessions.enter_context(self._writer.database.session())


def _nodes(known: list[int], ids: Ints, total: int) -> list[int]:
    """Neo4j's numbers for these ids. A node yet to be created gets its place from the end."""
    return [known[each] if each < len(known) else each - total for each in ids.tolist()]
