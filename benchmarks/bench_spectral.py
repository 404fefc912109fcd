"""The spectral method against plain SciPy."""

from functools import partial

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import laplacian
from scipy.sparse.linalg import eigsh

import emograph
from benchmarks.measure import Result, ratio
from benchmarks.workload import WORKLOAD

STEPS = 4032


def with_scipy(history, count):
    """The lowest eigenvalues as one would get them: form the projection, and call ARPACK."""
    actions = history.actions
    links = sparse.csr_array((np.ones(len(actions)), (actions["user"], actions["post"])))
    links = links[np.flatnonzero(np.diff(links.indptr) > 5)]
    projection = links @ links.T
    projection.setdiag(0)
    linked = np.flatnonzero(projection.sum(axis=1))
    if len(linked) < projection.shape[0]:
        projection = projection[linked][:, linked]
    matrix = laplacian(projection, normed=True).tocsr()
    shifted = 2 * sparse.eye_array(len(linked)) - matrix
    return np.sort(2 - eigsh(shifted, count, which="LA", tol=1e-10)[0])


def measure(steps=STEPS):
    history = emograph.simulate(WORKLOAD, steps=steps, seed=1)
    ours = partial(emograph.find_communities, history, method="spectral", min_degree=6, shuffles=0)
    found = ours()
    values = found.spectra[0].eigenvalues
    theirs = partial(with_scipy, history, len(values))
    difference = abs(values - theirs()).max()
    quicker, detail = ratio(theirs, ours, rounds=3, warm_up=False), f"{len(found.members):,} users"
    yield Result("Spectral analysis against plain SciPy", quicker, "×", detail=detail)
    yield Result("Its eigenvalues' largest difference", difference, "", at_most=1e-8)
