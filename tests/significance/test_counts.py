"""Tables of counts, against R and SciPy."""

import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import resamplelib as rl

pytestmark = pytest.mark.filterwarnings("ignore:Every arrangement")


@pytest.mark.parametrize(
    ("counts", "fisher", "curve"),
    [  # from R's fisher.test, and chisq.test(correct = FALSE)
        ([[1, 3], [68, 80], [95, 56]], 0.0036610984705008, 0.0065665238142174),
        ([[3, 1, 0, 2], [1, 4, 2, 0], [0, 2, 5, 1]], 0.038540020351165, 0.041274729842045),
        ([[1, 11], [9, 3]], 0.0027594561852201, 0.00092527403711976),
        ([[5000, 5200], [5100, 4900]], 0.005101804017269, 0.004884890133528),
    ],
)
def test_against_r(counts, fisher, curve):
    for table in (counts, np.transpose(counts)):
        assert rl.table_test(table, "fisher").pvalue == pytest.approx(fisher, rel=1e-9)
        assert rl.table_test(table, method="normal").pvalue == pytest.approx(curve, rel=1e-9)
        for statistic in ("fisher", "chi-square"):
            sampled = rl.table_test(table, statistic, method="sampled", rng=1)
            exact = rl.table_test(table, statistic, method="exact")
            assert sampled.pvalue == pytest.approx(exact.pvalue, abs=4 * sampled.mc_error)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.lists(st.integers(1, 12) | st.integers(1, 400), min_size=4, max_size=4),
    st.sampled_from(["two-sided", "greater", "less"]),
)
def test_two_by_two_against_scipy(cells, alternative):
    table = np.reshape(cells, (2, 2))
    result = rl.table_test(table, "fisher", alternative=alternative)
    assert result.alternative == alternative
    assert result.pvalue == pytest.approx(stats.fisher_exact(table, alternative).pvalue, rel=1e-8)


def test_a_far_tail_and_a_huge_table():
    p = rl.table_test([[200, 0], [0, 200]], alternative="greater").pvalue
    assert p == pytest.approx(1 / math.comb(400, 200), rel=1e-9, abs=0)
    huge = np.array([[50_005_000, 49_995_000], [49_995_000, 50_005_000]])
    result = rl.table_test(huge, rng=1)
    assert result.pvalue == pytest.approx(stats.chi2.sf(2, 1), abs=4 * result.mc_error)


def test_a_crosstab_with_its_margins_is_caught():
    people = pd.DataFrame({"a": list("xxxyyyyy"), "b": list("uuvuvvvv")})
    assert not rl.table_test(pd.crosstab(people.a, people.b)).diagnostics
    with pytest.warns(rl.ResamplingWarning, match="totals"):
        rl.table_test(pd.crosstab(people.a, people.b, margins=True))
    rough = rl.table_test(pd.crosstab(people.a, people.b), method="normal")
    assert [finding.code for finding in rough.diagnostics] == ["rough-approximation"]
