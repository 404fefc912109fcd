"""The model in dictionaries and loops, straight from its description, with no short cut.

It shares with the product only what the description leaves open: which random word decides what,
the distributions' tables, and the rounding of recorded emotions.
"""

from bisect import bisect_right
from collections import Counter, defaultdict
from itertools import accumulate

from emograph.config.parameters import GRIDS
from emograph.model.arrivals import arrival_counts
from emograph.model.randomness import Purpose, key_for, words


def rounded(x):
    return round(x * 2**16) / 2**16


def sign(x):
    return (x > 0) - (x < 0)


def ratio(x, y):
    return x / y if y else 0


def pick(weights, u):
    totals = list(accumulate(weights.values()))
    return list(weights)[bisect_right(totals, u * totals[-1])]


class Reference:
    def __init__(self, recipe):
        self.recipe = recipe
        self.config = None
        self.users, self.posts, self.actions = {}, {}, []
        self.links = defaultdict(Counter)
        self.exposed = [set()]  # by step
        self.t = 0

    def run(self, steps):
        self.configure()
        for user in self.arrive(10):
            self.users[user]["due"] = 1 + self.draw(
                "delay", self.uniforms(Purpose.DECISION, user)[0]
            )
            self.open_post(user)
        for self.t in range(1, steps + 1):
            self.configure()
            self.step()
        return self.actions

    def configure(self):
        if self.config is not self.recipe.config_at(self.t):
            self.config = self.recipe.config_at(self.t)
            self.tables = {}
            for name, grid in GRIDS.items():
                values, chances = getattr(self.config, name).table(grid)
                self.tables[name] = values.tolist(), list(accumulate(chances.tolist()))

    def uniforms(self, purpose, user, step=None):
        pair = words(key_for(self.recipe.seed, purpose), self.t if step is None else step, user)
        return [int(word[0]) / 2**32 for word in pair]

    def draw(self, name, u):
        values, totals = self.tables[name]
        return values[bisect_right(totals, u)]

    def arrive(self, count):
        new = range(len(self.users), len(self.users) + count)
        for user in new:
            a, v = self.uniforms(Purpose.EMOTION, user, step=0)
            g = self.draw("posting", self.uniforms(Purpose.POSTING, user, step=0)[0])
            self.users[user] = {"a": a, "v": self.draw("newcomer_valence", v), "g": g, "due": None}
        return new

    def polarity(self, v):
        return 0 if abs(v) < self.config.neutral_band else sign(v)

    def window(self):
        recent = defaultdict(list)
        for step, _, post, _, a, v in reversed(self.actions):
            if step < self.t - 2:
                break
            recent[post].append((a, v))
        return {
            post: {
                "n": len(emotions),
                "A": sum(a for a, _ in emotions),
                "V": rounded(sum(v for _, v in emotions) / len(emotions)),
                "+": sum(self.polarity(v) > 0 for _, v in emotions),
                "-": sum(self.polarity(v) < 0 for _, v in emotions),
            }
            for post, emotions in recent.items()
        }

    def step(self):
        c, t, active = self.config, self.t, self.window()
        exposed = {user for user in self.users if any(post in active for post in self.links[user])}
        for user in exposed - self.exposed[-1] if c.redraw == "on_exposure" else exposed:
            delay, attends = self.uniforms(Purpose.EXPOSURE, user)
            if attends < c.attention:
                self.users[user]["due"] = t + self.draw("delay", delay)
        self.exposed.append(exposed)
        new = self.arrive(arrival_counts(c.arrivals, self.recipe.seed, t)[-1])
        actors = []
        for user, state in self.users.items():
            if user in new or state["due"] == t:
                self.update(state, self.links[user], active)
                delay, acts = self.uniforms(Purpose.DECISION, user)
                state["due"] = t + 1 + self.draw("delay", delay)
                if user in new or acts < c.activation * state["a"]:
                    actors.append(user)
            else:
                state["a"] *= 1 - c.decay
                state["v"] *= 1 - c.decay
        seen = {post: dict(state) for post, state in self.posts.items() if t <= state["expires"]}
        for user in actors:
            self.act(user, seen, active)

    def update(self, state, links, active):
        c, a, v = self.config, state["a"], state["v"]
        mine = [(w, active[post]) for post, w in links.items() if post in active]
        everyone = [(1, post) for post in active.values()]

        def valence_field(posts):
            plus, minus = (sum(w * post[side] for w, post in posts) for side in "+-")
            k, r = c.contrast, sign(v)
            return ratio((1 - k * r) * plus - (1 + k * r) * minus, (1 + k) * (plus + minus))

        ha = ratio(
            sum(w * post["A"] * (1 + v * post["V"]) for w, post in mine),
            sum(w * post["n"] * (1 + v * post["V"]) for w, post in mine),
        )
        hma = ratio(sum(p["A"] for p in active.values()), sum(p["n"] for p in active.values()))
        on_a = ha + c.mean_field * hma
        on_v = valence_field(mine) + c.mean_field * valence_field(everyone)
        if c.field_scale == "normalised":
            on_a, on_v = on_a / (1 + c.mean_field), on_v / (1 + c.mean_field)
        new_a = (1 - c.decay) * a + on_a * (c.d1 + c.d2 * (a - a**2)) * (1 - a)
        new_v = (1 - c.decay) * v + on_v * (c.c1 + c.c2 * (v - v**3)) * (1 - abs(v))
        state["a"], state["v"] = min(max(new_a, 0), 1), min(max(new_v, -1), 1)

    def act(self, user, seen, active):
        c, v = self.config, rounded(self.users[user]["v"])
        fresh, old = {}, {}
        for post, state in seen.items():
            if self.t - state["created"] <= c.fresh_steps:
                mood = active[post]["V"] if post in active else 0
                fresh[post] = 0.5 * (1 + mood * v) + state["N"]
            else:
                old[post] = 0.5 + max(0, -state["Q"])
        opens, which = self.uniforms(Purpose.ACTION, user)
        if opens < self.users[user]["g"] or not fresh:
            self.open_post(user)
        else:
            self.write(user, pick(fresh, which), "comment")
        extra, which = self.uniforms(Purpose.OLD_POST, user)
        if old and extra < c.old_post_rate:
            self.write(user, pick(old, which), "comment")

    def open_post(self, user):
        post, lifetime = (
            len(self.posts),
            self.draw("lifetime", self.uniforms(Purpose.ACTION, user)[1]),
        )
        self.posts[post] = {"created": self.t, "expires": self.t + lifetime, "N": 0, "Q": 0}
        self.write(user, post, "post")

    def write(self, user, post, kind):
        a, v = rounded(self.users[user]["a"]), rounded(self.users[user]["v"])
        self.actions.append((self.t, user, post, kind, a, v))
        self.links[user][post] += 1
        self.posts[post]["N"] += 1
        self.posts[post]["Q"] += self.polarity(v)
