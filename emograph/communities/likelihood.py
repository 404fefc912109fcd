"""The maximum-likelihood mixture of Newman and Leicht, with weights as repeated links."""

import numpy as np
from scipy import sparse
from scipy.special import gammaln

from emograph.arrays import Floats, Ints
from emograph.communities import spectral
from emograph.communities.graphs import Graph
from emograph.communities.partition import MOST_GROUPS, Partition, with_posts

RANDOM_STARTS = 3
MOST_ITERATIONS = 50
TOLERANCE = 1e-5  # relative gain in log-likelihood
SMOOTHING = 1e-3  # of a node's strength; EM could never raise a chance of exactly 0
PATIENCE = 3
CONCENTRATIONS = np.logspace(-2, 4, 19)  # that the prior may have; the best one counts


def divide(graph: Graph, groups: int | None, rng: np.random.Generator) -> Partition:
    """Without `groups`, add groups until three in a row fail to raise `integrated_likelihood`."""
    vectors = spectral.rough_eigenvectors(graph, groups or MOST_GROUPS, rng)
    if groups:
        return Partition(_best_fit(graph, vectors, groups, rng), groups)
    best, best_groups = graph.parts, len(np.unique(graph.parts))
    highest = integrated_likelihood(graph, best)
    for groups in range(best_groups + 1, vectors.shape[1] + 1):
        labels = _best_fit(graph, vectors, groups, rng)
        score = integrated_likelihood(graph, labels)
        if score > highest + 1e-6:
            best, best_groups, highest = labels, groups, score
        elif groups - best_groups >= PATIENCE:
            break
    return Partition(best, best_groups)


def integrated_likelihood(graph: Graph, labels: Ints) -> float:
    """The integrated completed likelihood (ICL), as a log ratio to that of a single group.

    Each post draws its users from the groups, in shares of its own. These shares are integrated
    out under a Dirichlet prior around the groups' shares of all links, and the labels are paid
    for too. So a further group must explain more than its parameters could fit by chance.

    The evidence is the distinct user–post links. A projection's pairs are not independent, since
    one comment makes hundreds of them, and nor are a user's repeated comments on one post.
    """
    group = np.unique(labels[: len(graph.rows)], return_inverse=True)[1]
    member = sparse.csr_array((np.ones(len(group)), (group, np.arange(len(group)))))
    counts = (member @ graph.links.sign()).tocoo()
    shares, degrees = (counts.sum(axis=1) / counts.sum())[counts.row], counts.sum(axis=0)

    def of_links(concentration: float) -> float:
        prior = concentration * shares
        drawn = gammaln(prior + counts.data) - gammaln(prior) - counts.data * np.log(shares)
        scale = gammaln(concentration) - gammaln(concentration + degrees)
        return float(drawn.sum() + scale.sum())

    # The groups' shares have a uniform prior, and any of the k! numberings is the same partition.
    sizes, groups = np.bincount(group), group.max() + 1
    of_labels = gammaln(groups) + gammaln(sizes + 1).sum() - gammaln(len(group) + groups)
    return max(map(of_links, CONCENTRATIONS)) + float(of_labels + gammaln(groups + 1))


def _best_fit(graph: Graph, eigenvectors: Floats, groups: int, rng: np.random.Generator) -> Ints:
    """The likeliest of the fits from the spectral branches and from random starts."""
    size = len(graph.rows)
    branches = np.unique(spectral.branches(graph, eigenvectors, groups), return_inverse=True)[1]
    starts = [np.eye(max(groups, branches.max() + 1))[branches[:size]]]
    starts += [rng.dirichlet(np.ones(groups), size) for _ in range(RANDOM_STARTS)]
    shares = max((fit_mixture(graph, start) for start in starts), key=lambda fit: fit[1])[0]
    return with_posts(graph, shares.argmax(axis=1))


def fit_mixture(graph: Graph, shares: Floats) -> tuple[Floats, float]:
    """Improve q_ir, the chance that row i is in group r, by EM. Returns q and the log-likelihood.

        π_r = Σ_i q_ir / n      θ_rj ∝ Σ_i C_ij·q_ir      q_ir ∝ π_r · Π_j θ_rj^C_ij

    θ_rj is the chance that a link from group r ends at j. On a bipartite graph the users are
    grouped by their posts; fitting both sides at once would only tell users from posts.
    """
    inward, outward = (
        (graph.links.T.dot, graph.links.dot) if graph.is_bipartite else (graph.times, graph.times)
    )
    floor = SMOOTHING * inward(np.ones((len(shares), 1)))
    likelihood = -np.inf
    for _ in range(MOST_ITERATIONS):
        ends = inward(shares) + floor
        sizes = np.maximum(shares.mean(axis=0), np.finfo(float).tiny)
        scores = np.log(sizes) + outward(np.log(ends / ends.sum(axis=0)))
        top = scores.max(axis=1, keepdims=True)
        shares = np.exp(scores - top)
        totals = shares.sum(axis=1, keepdims=True)
        shares /= totals
        before, likelihood = likelihood, float(np.sum(top + np.log(totals)))
        if abs(likelihood - before) <= TOLERANCE * abs(likelihood):
            break
    return shares, likelihood
