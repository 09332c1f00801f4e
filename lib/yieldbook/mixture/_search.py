"""The search for the best of a mixture's many optima."""

import numpy as np

from yieldbook._checks import Floats
from yieldbook._least_squares import Solutions
from yieldbook.mixture._likelihood import Problem


def search(problem: Problem) -> Solutions:
    """The one best solution."""
    scouts = problem.refine(_starts(problem), problem.counts, tolerance=1e-4, max_iterations=20)
    return problem.refine(scouts.parameters[[scouts.best]], problem.counts, tolerance=1e-9)


def _starts(problem: Problem) -> Floats:
    groups, edges, counts = problem.groups, problem.finite_edges, problem.counts
    count = 4 * groups
    random = np.random.default_rng(0)
    places = np.sort(random.random((count, groups)), axis=1)
    places[0] = (np.arange(groups) + 0.5) / groups
    means = np.interp(places, np.append(0, np.cumsum(counts**0.5)) / np.sum(counts**0.5), edges)
    sds, weights = np.full_like(means, 1 / groups), np.ones_like(means)
    middles, widths = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
    for _ in range(10):
        z = (middles - means[..., None]) / sds[..., None]
        density = (weights / sds)[..., None] * np.exp(-0.5 * np.minimum(z * z, 200))
        shares = density * (counts / density.sum(axis=1, keepdims=True))
        weights = shares.sum(axis=2)
        means = shares @ middles / weights
        variances = np.sum(shares * ((middles - means[..., None]) ** 2 + widths**2 / 12), axis=2)
        parameters = problem.pack(weights, means, np.sqrt(variances / weights))
        weights, means, sds = problem.unpack(parameters)
    return parameters
