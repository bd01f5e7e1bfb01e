"""Cautions are rare on sound data, come once for each cause, and agree with the advice."""

import ast
import re
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import signal
from sklearn.linear_model import LassoCV
from sklearn.model_selection import GridSearchCV
from sklearn.neighbors import KNeighborsRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from statsmodels.stats.multitest import multipletests

import resamplelib as rl
from resamplelib.statistics import difference, ratio

FEW = {"n_resamples": 999, "rng": 1}
SERIES = signal.lfilter([1], [1, -0.7], np.random.default_rng(1).normal(size=(2, 120)))


def said(call):
    """Give the call's warnings, and its findings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        found = call().diagnostics
    return [str(warning.message) for warning in caught], found


OF_A_SERIES = {
    "bootstrap": lambda x, y: rl.bootstrap(x, np.mean, **FEW).interval("auto"),
    "jackknife": lambda x, y: rl.jackknife(x, np.mean),
    "regression": lambda x, y: rl.bootstrap_ols(np.arange(120), x, **FEW).interval(),
    "means": lambda x, y: rl.permutation_test((x, y), **FEW),
    "ranks": lambda x, y: rl.rank_sum_test(x, y, method="normal"),
    "shift": lambda x, y: rl.shift_interval(x, y, **FEW),
    "flips": lambda x, y: rl.sign_flip_test(x, y, **FEW),
    "signs": lambda x, y: rl.sign_test(x, y),
    "signed ranks": lambda x, y: rl.signed_rank_test(x, y),
    "Friedman": lambda x, y: rl.friedman_test(pd.DataFrame({"x": x, "y": y}), **FEW),
    "columns": lambda x, y: rl.multiple_test(pd.DataFrame({"x": x}), pd.DataFrame({"x": y}), **FEW),
}


@pytest.mark.parametrize("call", OF_A_SERIES.values(), ids=OF_A_SERIES)
def test_row_order_is_a_note_unless_the_index_is_a_time(call):
    warned, (finding,) = said(lambda: call(*map(pd.Series, SERIES)))
    assert (warned, finding.code) == ([], "serial-dependence")
    assert re.match(r"If the file is only sorted.*strata=.*series", finding.remedy)
    for index in (
        pd.date_range("2020", periods=120),
        pd.period_range("2020-01", periods=120, freq="M"),
    ):
        warned, (finding,) = said(lambda i=index: call(*(pd.Series(x, i) for x in SERIES)))
        assert warned == [str(finding)]


@pytest.mark.parametrize("call", OF_A_SERIES.values(), ids=OF_A_SERIES)
def test_values_that_are_simply_in_order_earn_nothing(call):
    x = np.sort(np.random.default_rng(2).normal(size=120))
    warned, found = said(lambda: call(x, -x))
    assert warned == []
    assert not found or call is OF_A_SERIES["regression"]  # whose residuals are not in order


def test_a_file_sorted_by_kind_never_warns():
    birds = rl.datasets.penguins().dropna()
    columns = [column for _, column in birds.select_dtypes("float").items()]
    assert len(columns) >= 3
    for x in columns:
        assert said(lambda x=x: OF_A_SERIES["bootstrap"](x, x))[0] == []
        for y in (y for y in columns if y is not x):
            assert said(lambda x=x, y=y: rl.association_test(x, y, n_resamples=9))[0] == []


def test_two_random_walks_warn():
    walks = np.random.default_rng(1).normal(size=(40, 2, 100)).cumsum(axis=2)
    warned = [said(lambda w=w: rl.association_test(*w, n_resamples=9))[0] for w in walks]
    assert np.mean([len(messages) == 1 for messages in warned]) >= 0.9


@pytest.mark.parametrize("size", [2, 3, 5])
def test_small_strata_in_a_row_are_no_series(size):
    rng, labels, noted = np.random.default_rng(size), np.arange(120) // size, []
    for _ in range(15):
        x, y = 3 * rng.normal(size=120)[labels] + rng.normal(size=(2, 120))
        for result in (
            rl.bootstrap(x, np.mean, scheme=rl.schemes.Stratified(labels), n_resamples=50),
            rl.permutation_test((x, y), strata=(labels, labels), method="normal"),
            rl.association_test(
                x, y, lambda a, b: a @ b, labels, n_resamples=9, alternative="less"
            ),
        ):
            noted += [f for f in result.diagnostics if f.code == "serial-dependence"]
    assert len(noted) <= 1


@pytest.mark.parametrize("median", [np.median, lambda v: np.sort(v)[len(v) // 2]])
@pytest.mark.parametrize("method", [None, "percentile"])
def test_a_sound_median_of_few_values_earns_nothing(median, method):
    rng = np.random.default_rng(1)
    results = [rl.bootstrap(rng.normal(size=n), median, **FEW) for n in range(12, 30)]
    assert sum(bool(result.interval(method).diagnostics) for result in results) <= 1


ONE, FIVE = np.arange(40) == 7, np.arange(40) % 8 == 3
TROUBLES = {
    "constant": (np.full(20, 2.5), np.mean),
    "constant, own": (np.full(20, 2.5), lambda v: (v**2).mean()),
    "no events": (np.zeros(40), np.mean),
    "one event": (ONE, np.mean),
    "a difference of few events": ((ONE, FIVE), difference(np.mean)),
    "a ratio of few events": ((FIVE, ONE), ratio(np.mean)),
    "ratings": (np.resize([5, 4, 5, 3, 5], 20), np.median),
    "ties": ([1, 2, 2, 2, 3], np.median),
    "a maximum": (np.random.default_rng(1).random(40), np.max),
    "a giant": (np.r_[np.random.default_rng(1).random(14), 300], np.mean),
}


@pytest.mark.parametrize("method", [None, "studentized", "percentile", "auto"])
@pytest.mark.parametrize("trouble", TROUBLES)
def test_one_cause_gives_one_message_which_agrees_with_auto(trouble, method):
    def call():
        return rl.bootstrap(*TROUBLES[trouble], rng=1).interval(method)

    if method == "studentized" and trouble.split(",")[0] in (
        "constant",
        "no events",
        "ties",
        "ratings",
    ):
        with pytest.raises(ValueError, match="positive standard error"):
            said(call)
        return
    warned, found = said(call)
    assert len(warned) <= 1
    assert len(found) <= 1
    assert warned or found or method == "auto"
    if "event" in trouble:
        assert not re.search("median|log scale", " ".join([*warned, *map(str, found)]))
    for finding in found:  # it names no interval but the advised one
        assert set(re.findall(r"'([a-z-]+)'", finding.remedy)) <= {"auto"}


def lost_at_times(statistic):
    """The statistic, but NaN on the resamples that begin with the same row twice."""
    return lambda x: np.nan if np.ptp(np.asarray(x)[:2]) == 0 else statistic(x)


@pytest.mark.parametrize(
    ("data", "statistic", "level", "code"),
    [
        (*TROUBLES["a maximum"], 0.95, "boundary"),
        (*TROUBLES["a giant"], 0.95, "heavy-tails"),
        (
            pd.Series(SERIES[0], pd.date_range("2020", periods=120)),
            np.mean,
            0.95,
            "serial-dependence",
        ),
        (np.linspace(0, 1, 120), np.mean, 0.9999, "few-resamples"),
    ],
)
def test_lost_resamples_do_not_hide_another_fault(data, statistic, level, code):
    with pytest.warns(rl.ResamplingWarning, match="NaN on"):
        result = rl.bootstrap(data, lost_at_times(statistic), **FEW)
    warned, found = said(lambda: result.interval("percentile", level))
    assert (warned, found[-1].code) == ([str(found[-1])], code)


def test_a_note_does_not_take_the_blame_for_too_few_resamples():
    result = rl.bootstrap([3, 1, 4, 15, 9, 2.6], np.mean, n_resamples=19, rng=1)
    warned, (small, few) = said(lambda: result.interval("percentile"))
    assert (small.code, few.code, warned) == ("small-sample", "few-resamples", [str(few)])


def test_a_finding_is_two_sentences():
    for path in (Path(rl.__file__).parent / "cautions").glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Constant) and str(node.value).count("\n") == 0:
                assert not re.search(r"[a-z)]\. [A-Z]", str(node.value)) or is_docstring(path, node)


def is_docstring(path, node):
    return path.read_text("utf-8").splitlines()[node.lineno - 1].lstrip().startswith('"""')


def linked(rng, n, r):
    return r**0.5 * rng.normal(size=(n, 1)) + (1 - r) ** 0.5 * rng.normal(size=(n, 36))


@pytest.mark.parametrize(
    ("small", "large", "least", "most"), [(0, 0.9, 18, 20), (0.9, 0.9, 0, 2), (0, 0, 0, 2)]
)
def test_columns_that_are_less_correlated_in_the_small_group(small, large, least, most):
    rng = np.random.default_rng(1)
    tables = [(linked(rng, 10, small), linked(rng, 40, large)) for _ in range(20)]
    found = [said(lambda t=t: rl.multiple_test(*t, n_resamples=9))[1] for t in tables]
    assert least <= sum(any(f.code == "unequal-spreads" for f in some) for some in found) <= most


@pytest.mark.parametrize("method", ["fdr", "holm", "bonferroni"])
def test_too_few_arrangements_for_an_adjustment(method):
    x, y = np.random.default_rng(1).normal(size=(2, 4, 200))
    result = rl.multiple_test(x + 50 * (np.arange(200) == 0), y)
    with pytest.warns(rl.ResamplingWarning, match="70 arrangements .* 'step-down'"):
        assert result.adjusted(method)[0] > 0.5
    assert result.adjusted()[0] == pytest.approx(2 / 70)


@pytest.mark.parametrize("method", ["holm", "bonferroni"])
def test_holm_and_bonferroni_are_statsmodels(method):
    x = np.random.default_rng(1).normal(size=(11, 9)) + np.linspace(0, 2, 9)
    result = rl.multiple_test(np.c_[x, x[:, 4]])
    assert result.adjusted(method) == pytest.approx(multipletests(result.pvalue, method=method)[1])


def test_many_ratios_under_the_absolute_rule():
    x, y = np.random.default_rng(1).uniform(1, 2, size=(2, 12, 3))
    with pytest.warns(rl.ResamplingWarning, match="two_sided='doubled'"):
        assert rl.multiple_test(x / [9, 1, 1], y, ratio(np.mean), **FEW).pvalue[0] == 1
    doubled = rl.multiple_test(x / [9, 1, 1], y, ratio(np.mean), two_sided="doubled", **FEW)
    assert doubled.pvalue[0] < 0.01


@pytest.mark.parametrize(
    "model",
    [
        GridSearchCV(KNeighborsRegressor(), {"n_neighbors": [1, 15]}, cv=2),
        make_pipeline(StandardScaler(), LassoCV(cv=2)),
    ],
    ids=["GridSearchCV", "LassoCV"],
)
def test_a_model_that_tunes_itself(model, request):
    x, y = np.random.default_rng(1).normal(size=(2, 40))
    warned, (finding,) = said(lambda: rl.bootstrap_error(model, x, y, n_resamples=2, rng=1))
    assert (warned, finding.code) == ([str(finding)], "memorized")
    assert request.node.callspec.id in finding.message


def test_a_wild_interval_from_few_clusters_keeps_its_note_and_the_advised_mean_has_none():
    labels = np.repeat(np.arange(10), 6)
    x, y = np.random.default_rng(1).normal(size=(2, 60))
    wild = rl.bootstrap_ols(x, y, scheme="wild", clusters=labels, n_resamples=999, rng=1)
    (finding,) = wild.interval("auto").diagnostics
    assert (finding.code, "regression_test" in finding.remedy) == ("few-clusters", True)
    mean = rl.bootstrap(y, np.mean, scheme=rl.schemes.Cluster(labels), n_resamples=999, rng=1)
    assert mean.interval("auto").diagnostics == ()
