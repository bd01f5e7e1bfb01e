"""Where `few-clusters`, `few-treated` and `rare-level` begin to speak, and what they report."""

import numpy as np
import pandas as pd
import pytest

import resamplelib as rl
from tests.edges import around, bell, figures, finding, quiet, verdict

pytestmark = quiet
FEW = {"n_resamples": 20, "rng": 1}


def test_an_estimate_wants_twenty_clusters_in_each_sample():
    x = bell(60)
    for count, expected in (19, "noted"), (20, None):
        labels = np.arange(60) % count
        two = (np.arange(60) + 100, labels)
        for result in (
            rl.jackknife(x, np.mean, clusters=labels),
            rl.jackknife((x, x), rl.statistics.difference(np.mean), clusters=two),
            rl.bootstrap(x, np.mean, scheme=rl.schemes.Cluster(labels), **FEW),
            rl.bootstrap_ols(bell(60, 1), x, clusters=labels, **FEW),
        ):
            assert verdict(result, "few-clusters") == expected
            assert not expected or figures(result, "few-clusters") == [count]


def test_the_wild_test_wants_ten_clusters_and_names_its_least_p_value():
    def test(count, **keywords):
        x = bell(40)
        return rl.regression_test(
            x, 9 * x + bell(40, 1), 0, "wild", np.arange(40) % count, **keywords
        )

    assert not finding(test(10), "few-clusters")
    for count in (5, 9):
        result = test(count)
        assert figures(result, "few-clusters") == [count]
        remedy = finding(result, "few-clusters").remedy
        assert f"p-value under {result.pvalue:.2g}, use weights='webb'" in remedy
    webb = test(9, weights="webb", **FEW)
    assert figures(webb, "few-clusters") == [9]
    assert "webb" not in finding(webb, "few-clusters").remedy


@pytest.mark.parametrize(("count", "threshold"), [(40, 6), (16, 4)])
def test_a_slope_must_rest_on_six_clusters_or_a_quarter_of_them(count, threshold):
    labels, y = np.arange(3 * count) % count, bell(3 * count)
    plain = np.sign(bell(count))[labels] + bell(3 * count, 1) / 3
    covariance = (np.eye(3) + np.ones((3, 3))) / 2

    def predictor(stretch):
        return plain * np.where(labels == 0, stretch, 1)

    def effective(stretch):
        pulls = np.linalg.pinv(np.c_[np.ones(len(y)), predictor(stretch)])[1]
        parts = np.array([a @ covariance @ a for a in pulls.reshape(3, count).T])
        return parts.sum() ** 2 / (parts**2).sum()

    for stretch, thin in zip(around(threshold, effective, (1, 50)), [True, False], strict=True):
        x = predictor(stretch)
        for result in (
            rl.regression_test(x, y, 0, "wild", labels, method="sampled", **FEW),
            rl.bootstrap_ols(x, y, clusters=labels, **FEW),
        ):
            assert verdict(result, "few-treated") == ("grave" if thin else None)
            assert not thin or figures(result, "few-treated") == [threshold, count]


def test_of_several_terms_the_thinnest_counts_and_few_treated_rows_are_not_grave():
    X = np.c_[np.arange(40) < 2, np.resize([1, -1], 40)]
    result = rl.regression_test(X, bell(40), [0, 1], "wild", **FEW)
    assert verdict(result, "few-treated") == "noted"
    assert figures(result, "few-treated") == [2, 40]


@pytest.mark.parametrize(
    ("treated", "count", "expected"),
    [(4, 13, "grave"), (4, 12, None), (5, 30, None), (2, 7, "grave")],
)
@pytest.mark.parametrize("levels", [("no", "yes"), (0.0, 1.0)])
def test_a_level_that_four_clusters_hold_and_under_a_third(treated, count, expected, levels):
    labels = np.arange(3 * count) % count
    frame = pd.DataFrame({"y": bell(3 * count), "arm": np.where(labels < treated, *levels[::-1])})
    result = rl.jackknife(frame, lambda d: d.y[d.arm == levels[1]].mean(), clusters=labels)
    assert verdict(result, "few-treated") == expected
    assert not expected or figures(result, "few-treated")[:2] == [treated, count]
    assert not finding(rl.jackknife(frame, lambda d: d.y.mean(), clusters=labels), "few-treated")


def with_levels(counts, **keywords):
    words = np.repeat([chr(ord("a") + k) for k in range(len(counts))], counts)
    return rl.bootstrap(words, lambda w: np.mean(w == "a"), **(FEW | keywords))


@pytest.mark.parametrize(("rows", "n"), [(1, 30), (2, 30), (4, 17), (4, 18), (4, 200), (5, 200)])
def test_a_level_is_rare_if_over_one_resample_in_a_hundred_lacks_it(rows, n):
    chance, result = (1 - rows / n) ** n, with_levels([n - rows, rows])
    assert bool(finding(result, "rare-level")) == (chance > 0.01)
    if chance > 0.01:
        told = f"'b' has only {rows} {'row' if rows == 1 else 'rows'}, so {chance:.0%} of"
        assert told in finding(result, "rare-level").message


def test_a_level_is_lost_only_if_every_stratum_loses_it():
    strata = np.r_[np.zeros(18), 1, 2, 1, 2]
    result = with_levels([20, 2], scheme=rl.schemes.Stratified(strata))
    assert figures(result, "rare-level") == [2, 100 * 0.5**4 // 1]
    assert not finding(
        with_levels([20, 2], scheme=rl.schemes.Stratified([0] * 20 + [1] * 2)), "rare-level"
    )


def test_words_that_mostly_differ_are_names_and_not_levels():
    assert finding(with_levels([2] * 6), "rare-level")
    assert not finding(with_levels([2] * 6 + [1]), "rare-level")
    assert finding(with_levels([2, 1], n_resamples=400), "rare-level")
