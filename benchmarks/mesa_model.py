"""The same model written in Mesa, with lazy decay and an index of who is due: the peer to beat."""

from bisect import bisect_right
from collections import Counter, defaultdict, deque
from dataclasses import dataclass, field
from itertools import accumulate

import mesa

from emograph.config.parameters import GRIDS


@dataclass(eq=False, slots=True)
class Post:
    created: int
    expires: int
    actions: int = 0
    charge: int = 0
    followers: Counter = field(default_factory=Counter)


@dataclass(slots=True)
class Recent:
    """A post's actions of the last two steps."""

    count: int = 0
    arousal: float = 0.0
    valence: float = 0.0
    positive: int = 0
    negative: int = 0


class Blogger(mesa.Agent):
    def __init__(self, model):
        super().__init__(model)
        self.arousal = self.random.random()
        self.valence = model.draw("newcomer_valence")[0]
        self.posting = model.draw("posting")[0]
        self.updated = model.steps - 1
        self.due = None
        self.posts = {}

    def feel(self):
        model, c = self.model, self.model.config
        kept = (1 - c.decay) ** (model.steps - 1 - self.updated)
        a, v = self.arousal * kept, self.valence * kept
        arousal = count = positive = negative = 0
        for post in self.posts.keys() & model.active.keys():
            weight, recent = self.posts[post], model.active[post]
            similar = weight * (1 + v * recent.valence)
            arousal += similar * recent.arousal
            count += similar * recent.count
            positive += weight * recent.positive
            negative += weight * recent.negative
        on_a = (arousal / count if count else 0) + c.mean_field * model.site_arousal
        on_v = self.balance(positive, negative, v)
        on_v += c.mean_field * self.balance(model.site_positive, model.site_negative, v)
        a = (1 - c.decay) * a + on_a * (c.d1 + c.d2 * (a - a * a)) * (1 - a)
        v = (1 - c.decay) * v + on_v * (c.c1 + c.c2 * (v - v**3)) * (1 - abs(v))
        self.arousal, self.valence = min(max(a, 0), 1), min(max(v, -1), 1)
        self.updated = model.steps

    def balance(self, positive, negative, v):
        if not positive + negative:
            return 0
        contrast = self.model.config.contrast
        bias = contrast * ((v > 0) - (v < 0))
        lean = (1 - bias) * positive - (1 + bias) * negative
        return lean / ((1 + contrast) * (positive + negative))

    def act(self):
        model = self.model
        if self.random.random() < self.posting or not model.fresh:
            model.write(self, model.open_post())
        else:
            model.write(self, model.choose_fresh(self.valence))
        if model.old and self.random.random() < model.config.old_post_rate:
            weights = [0.5 + max(0, -post.charge) for post in model.old]
            model.write(self, self.random.choices(model.old, weights)[0])


class Blog(mesa.Model):
    def __init__(self, config, arrivals, seed):
        super().__init__(seed=seed)
        self.config, self.arrivals = config, arrivals
        self.tables = {}
        for name, grid in GRIDS.items():
            values, chances = getattr(config, name).table(grid)
            values = values.astype(int) if grid.spacing == 1 else values
            self.tables[name] = values, chances.cumsum() / chances.sum()
        self.calendar = defaultdict(list)
        self.log, self.opened, self.open, self.written = [], 0, [], []
        self.window = deque(maxlen=2)
        founders = Blogger.create_agents(self, 10)
        for blogger in founders:
            blogger.updated = 0
            self.write(blogger, self.open_post())
        self.schedule_all(founders, 1)
        self.publish()

    def draw(self, name, count=1):
        values, totals = self.tables[name]
        return values[totals.searchsorted(self.rng.random(count))].tolist()

    def schedule_all(self, bloggers, earliest):
        calendar = self.calendar
        for blogger, delay in zip(bloggers, self.draw("delay", len(bloggers)), strict=True):
            blogger.due = earliest + delay
            calendar[blogger.due].append(blogger)

    def step(self):
        self.read_window()
        self.list_posts()
        exposed = {}
        for post in self.active:
            exposed |= post.followers
        if self.config.attention < 1:
            exposed = [each for each in exposed if self.random.random() < self.config.attention]
        self.schedule_all(exposed, self.steps)
        listed = dict.fromkeys(self.calendar.pop(self.steps, ()))
        due = mesa.agent.AgentSet((each for each in listed if each.due == self.steps), self.random)
        new = Blogger.create_agents(self, int(self.arrivals[self.steps - 1]))
        for group in (due, new):
            group.do("feel")
            self.schedule_all(group, self.steps + 1)
        activation = self.config.activation
        due.select(lambda each: self.random.random() < activation * each.arousal).do("act")
        new.do("act")
        self.publish()

    def read_window(self):
        self.active = defaultdict(Recent)
        for written in self.window:
            for _, post, arousal, valence, polarity in written:
                recent = self.active[post]
                recent.count += 1
                recent.arousal += arousal
                recent.valence += valence
                recent.positive += polarity > 0
                recent.negative += polarity < 0
        recents = self.active.values()
        for recent in recents:
            recent.valence /= recent.count
        count = sum(recent.count for recent in recents)
        self.site_arousal = sum(recent.arousal for recent in recents) / count if count else 0
        self.site_positive = sum(recent.positive for recent in recents)
        self.site_negative = sum(recent.negative for recent in recents)

    def list_posts(self):
        now, active = self.steps, self.active
        self.open = [post for post in self.open if post.expires >= now]
        split = bisect_right(self.open, now - self.config.fresh_steps - 1, key=lambda p: p.created)
        self.old, self.fresh = self.open[:split], self.open[split:]
        self.reach = list(accumulate(0.5 + post.actions for post in self.fresh))
        self.mood = list(accumulate(active[p].valence if p in active else 0 for p in self.fresh))

    def choose_fresh(self, valence):
        def running_weight(index):
            return self.reach[index] + 0.5 * valence * self.mood[index]

        target = self.random.random() * running_weight(-1)
        return self.fresh[bisect_right(range(len(self.fresh) - 1), target, key=running_weight)]

    def open_post(self):
        self.opened += 1
        self.open.append(Post(self.steps, self.steps + self.draw("lifetime")[0]))
        return self.open[-1]

    def write(self, blogger, post):
        v = blogger.valence
        polarity = 0 if abs(v) < self.config.neutral_band else (v > 0) - (v < 0)
        self.written.append((blogger, post, blogger.arousal, v, polarity))

    def publish(self):
        for blogger, post, arousal, valence, polarity in self.written:
            post.followers[blogger] += 1
            blogger.posts[post] = post.followers[blogger]
            post.actions += 1
            post.charge += polarity
            self.log.append((self.steps, blogger, post, arousal, valence, polarity))
        self.window.append(self.written)
        self.written = []


def run(config, arrivals, seed):
    """The finished model, after a step for each entry of `arrivals`."""
    blog = Blog(config, arrivals, seed)
    for _ in arrivals:
        blog.step()
    return blog
