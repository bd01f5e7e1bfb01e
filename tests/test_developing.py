"""The examples of docs/developing.md work."""

import re
from pathlib import Path

import numpy as np
import pytest
from scipy import stats

import resamplelib as rl
from resamplelib.estimation import methods

X = np.random.default_rng(1).normal(size=60)


@pytest.fixture(scope="module")
def made():
    page, names = (Path(__file__).parents[1] / "docs" / "developing.md").read_text("utf-8"), {}
    for example in re.findall(r"```python\n(.*?)```", page, re.S):
        exec(example, names)
    return names


def test_the_test(made):
    x, y = X[:5], X[5:9]
    theirs = stats.permutation_test((x, y), lambda a, b: np.ptp(a) - np.ptp(b))
    assert made["range_test"](x, y).pvalue == pytest.approx(theirs.pvalue)


def test_the_scheme(made):
    result = rl.bootstrap(X, np.mean, scheme=made["HalfSample"](), rng=1)
    assert result.standard_error == pytest.approx(stats.sem(X), rel=0.03)
    assert result.interval().method == "basic"


def test_the_interval(made, monkeypatch):
    monkeypatch.setitem(methods.METHODS, *made["entry"].popitem())
    scheme = rl.schemes.Balanced()._with(intervals=methods.allowed("rows"))
    ours = rl.bootstrap(X, np.mean, scheme=scheme, rng=1).interval("symmetric-basic")
    assert tuple(ours) == pytest.approx(
        X.mean() + np.array([-1.96, 1.96]) * X.std() / 60**0.5, abs=0.01
    )
