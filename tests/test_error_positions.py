"""An error says which row, column or value is at fault."""

import re
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import resamplelib as rl

X = [3.0, 1.0, 4.0, 1.5, 9.0, 2.6]
GAPS = [3, 1, None, 1.5, None, 2]


@pytest.mark.parametrize(
    ("call", "told"),
    [
        (lambda: rl.sign_test(GAPS), "in 2 of 6 rows, the first at position 2."),
        (lambda: rl.jackknife(pd.DataFrame({"a": X, "b": GAPS}), len), "rows (columns 'b'), the"),
        (lambda: rl.jackknife(X, np.mean, clusters=GAPS), "missing label at position 2;"),
        (lambda: rl.sign_flip_test([1, 2, np.inf]), "infinite value at position 2."),
        (lambda: rl.jackknife(X, lambda x: [Fraction(1), None]), "must return a real number"),
        (lambda: rl.jackknife(X, lambda x: pd.Series(1, [0, len(x)])), "[0, 6] on the data, and"),
        (lambda: rl.jackknife(X, lambda x: pd.Series(1, [0, len(x) // 6])), "are now [0, 0]."),
        (lambda: rl.jackknife((X, 5), np.mean), "rows of different lengths"),
        (lambda: rl.jackknife(("ab", "cd"), np.mean), "data holds text ('ab')"),
        (lambda: rl.jackknife((), np.mean), "data is empty"),
        (lambda: rl.sign_test(np.array(1.0)), "x is a single value"),
        (lambda: rl.sign_test(pd.to_datetime(X)), "For dates as days"),
        (lambda: rl.table_test([[1, 0, 2], [3, 0, 4]]), "empty column, 1,"),
        (lambda: rl.shift_interval(X, paired=True), "paired=True needs y"),
        (lambda: rl.bootstrap_ols(X, X, leverage_adjusted=True), "leverage_adjusted rescales"),
        (lambda: rl.regression_test(X, X[::-1], 0, weights="webb"), "add scheme='wild'"),
        (lambda: rl.regression_test(X, X[::-1], 0, clusters=X), "add scheme='wild'"),
        (lambda: rl.regression_test(X, X[::-1], []), "one or more columns"),
        (lambda: rl.cross_validate(print, X, None, 2, "squared"), "y is None"),
        (lambda: rl.cross_validate(print, X, X, 2, response="predict"), "response names"),
        (lambda: rl.cross_validate(dict, X, X, 2), "model must be an estimator"),
        (lambda: rl.cross_validate(5, X, X, 2), "model must be an estimator"),
        (lambda: rl.cross_validate(print, X, X, "two"), "folds must be a number"),
    ],
)
def test_what_is_at_fault_is_named(call, told):
    with pytest.raises((TypeError, ValueError), match=re.escape(told)):
        call()


def test_a_refusal_gives_the_limit_that_applies():
    with pytest.raises(ValueError, match="delete must be at most 2"):
        rl.jackknife((X, X[:3]), lambda x, y: x.mean() - y.mean(), delete=3)
    with pytest.raises(ValueError, match="over 500,000 tables"):
        rl.table_test(np.full((10, 10), 10**5), method="exact")
    with pytest.raises(TypeError, match="takes two samples"):
        rl.sign_flip_test(X, statistic=rl.statistics.welch_t)
    with pytest.raises(TypeError, match="failed on the data"):
        rl.sign_flip_test(X, statistic=rl.statistics.difference(np.mean))
