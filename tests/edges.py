"""Making data that lie just to either side of a threshold, and reading what a result finds."""

import re

import numpy as np
import pytest
from scipy import optimize, stats

import resamplelib as rl

quiet = pytest.mark.filterwarnings("ignore::resamplelib.ResamplingWarning")


def bell(n, seed=0):
    """A sample with the shape of the normal curve, in random order."""
    return np.random.default_rng(seed).permutation(stats.norm.ppf((np.arange(n) + 0.5) / n))


def around(threshold, measure, between, by=0.002):
    """The two settings at which `measure` is a little under the threshold, and a little over."""
    targets = threshold * (1 - by), threshold * (1 + by)
    return [optimize.brentq(lambda s, t=t: measure(s) - t, *between, xtol=1e-7) for t in targets]


def finding(result, code):
    return next((found for found in result.diagnostics if found.code == code), None)


def verdict(result, code):
    """None, "noted" or "grave"."""
    found = finding(result, code)
    return found and ("grave" if found.grave else "noted")


def figures(result, code):
    """The numbers in a finding's message."""
    message = finding(result, code).message
    return [float(x) for x in re.findall(r"(?<![\w.-])-?\d+(?:\.\d+)?", message)]


class InTurn(rl.schemes.Scheme):
    """Each resample is the next row, from the second onwards."""

    intervals = ("percentile", "basic", "bc")

    def __init__(self):
        self.drawn = 0

    def indices(self, n, count, rng):
        self.drawn += count
        return np.arange(self.drawn - count, self.drawn)[:, None] + 1


def scripted(estimate, replicates):
    """A bootstrap that has just this estimate and these replicates."""
    data = np.concatenate([[estimate], replicates])
    return rl.bootstrap(data, lambda x: x[0], scheme=InTurn(), n_resamples=len(replicates))
