"""The figures and the advice in chapter 15 agree with the simulation study and the library.

Each test of a piece of advice reads the study's tables, and then reruns the rows that it has read.
"""

import re
import tomllib
import warnings
from pathlib import Path

import numpy as np
import pytest

import resamplelib as rl
from benchmarks.validate import formulas
from tests.book.pages import expect_none, markdown
from tests.book.prose_numbers import CONVENTIONAL, numbers
from tests.book.study import (
    RESAMPLES,
    SAMPLES,
    assert_as_studied,
    assert_mostly_higher,
    assert_mostly_wider,
    assert_near,
    assert_within_level,
    figures,
    repeat,
    rerun_calibrated,
    rerun_coverage,
    rerun_design,
    rerun_size,
    table,
)

CHAPTER = "15-choosing-a-method.ipynb"
UNEQUAL = "SD 3 (n = 10) against SD 1 (n = 30)"
FANNED = "slope, skewed x, SD proportional to x, n = 40"
SHIFT = "shift, exponential, 8 + 16"
CLUSTERS = "mean, 8 clusters of 5"
SERIES = "mean, AR(1) 0.6, n = 100"
TABULATED = [
    *("mean, normal, 10", "mean, exponential, 10", "mean, lognormal, 10", "mean, lognormal, 100"),
    *("SD, normal, 10", "SD, lognormal, 100"),
]
BESIDE = {
    "mean of 10 normal values | $t$": ("mean", "normal, 10"),
    "mean of 10 lognormal values | $t$": ("mean", "lognormal, 10"),
    "difference of exponential means, 10 + 40 | Welch": (
        "difference of means",
        "exponential, 10 + 40",
    ),
    "a 5% chance, in 62 trials | Wilson": ("proportion", "0.05, 62"),
    "median of 12 normal values | order statistics": ("median", "normal, 12"),
    "correlation of 30 lognormal pairs | Fisher's $z$": ("correlation", "lognormal, 0.38, 30"),
    "mean of 12 unequal, skewed clusters | cluster $t$": (
        "mean, in clusters",
        "exponential, 12 of 2 to 24",
    ),
    "mean of a series of 100 | batch means": ("mean of a series", "AR(1) 0.6, 100"),
}
QUOTING = [
    *("Which interval?", "Common misreadings", "The guide in detail"),
    *("Equal means, unequal spreads", "Where nothing works well"),
]


def section(heading):
    return re.search(rf"^### {re.escape(heading)}\n(.*?)^##", markdown(CHAPTER), re.M | re.S)[1]


def size(test, data):
    return figures("size", "Rejected, %", test, data)[0]


def covered(case, method):
    return figures("coverage", method, case)[0]


def design(target, method):
    return figures("designs", "Covered, %", target, method)[0]


def flagged(estimate):
    return figures("diagnostics", "Flagged, %", estimate)[0]


def beside(*labels):
    columns = "Covers, %", "It covers, %", "Width over the formula's", "Unfit"
    return [figures("formulas", column, *labels)[0] for column in columns]


def cases(statistic):
    labels = (row["Statistic, population, n"] for row in table("coverage"))
    found = [label for label in labels if label.startswith(f"{statistic},")]
    assert found
    return found


def best_design(target):
    rows = (row for row in table("designs") if row["Target and data"] == target)
    return max(design(target, row["Scheme, interval"]) for row in rows)


def methods():
    return list(table("coverage")[0])[1:-1]


def best_interval(case):
    return max(covered(case, method) for method in methods())


def quotations():
    """Each passage that quotes the study, with its figures rounded as percentages."""
    medians = [covered(case, "percentile") for case in cases("median")]
    passages = {
        "sign test rejected {} of the time with 16": [size("sign, normal", "normal, n = 16")],
        "rejected {} of the time, the rank-sum test {}, and the shuffled Welch $t$ still {}": [
            size(test, UNEQUAL)
            for test in ("permutation, means", "rank sum, exact", "permutation, Welch's t")
        ],
        "true mean of skewed data rejected {}": [
            size("sign flip", "exponential about its mean, n = 15")
        ],
        "unrelated one rejected {}": [size("association", "two AR(1) series, 0.6, n = 50")],
        "8 and 16 it covered {}, where BCa covered {}": [
            design(SHIFT, method) for method in ("permutation test inverted", "ordinary, bca")
        ],
        "that scheme covered {}": [design(FANNED, "residual, studentized")],
        "covered {}, against {} for BCa on the clusters and {} for BCa on the rows": [
            design(CLUSTERS, method)
            for method in ("clusters, studentized", "clusters, bca", "ordinary, bca")
        ],
        "10 clusters was harder, and reached {}": [best_design("slope, 10 clusters of 5")],
        "100 lognormal values covered their mean {}": [
            design("mean, lognormal, n = 100", "wrong model (exponential), percentile")
        ],
        "covered between {} and {} over all": [min(medians), max(medians)],
        "which covered {} at best": [max(covered(case, "basic") for case in cases("median"))],
        "no scheme covered more than {}": [best_design(FANNED)],
        "of 0.6, the percentile interval covered {} without blocks, and at best {} with": [
            design(SERIES, "ordinary, percentile"),
            best_design(SERIES),
        ],
        "flagged {} of Cauchy means in its simulation study, but only {} of mildly dependent": [
            flagged("Cauchy mean, n = 50"),
            flagged("AR(1) 0.3 mean, n = 100"),
        ],
    }
    return [
        words.format(*(f"{value:.0f}%" for value in values)) for words, values in passages.items()
    ] + [
        "| {0} | {2:.0f} | {1:.0f} | {3:.1f} |".format(words, *beside(*labels))
        for words, labels in BESIDE.items()
    ]


def test_the_quoted_figures_are_the_studys():
    rows = [
        "| {} | {:.0f} | {:.0f} | {:.0f} |".format(
            case, *(covered(case, method) for method in ("percentile", "bca", "studentized"))
        )
        for case in TABULATED
    ]
    text = markdown(CHAPTER)
    expect_none(f"the chapter should say: {w}" for w in quotations() + rows if w not in text)


def test_no_figure_in_the_guide_or_the_cited_list_goes_unchecked():
    guide = "".join(map(section, QUOTING))
    for words in quotations():
        guide = guide.replace(words, "")
    loose = {number.spelling for number in numbers(guide) if number.needs_support}
    assert loose <= {spelling for group in CONVENTIONAL for spelling in group}

    path = Path(__file__).with_name("cited") / Path(CHAPTER).with_suffix(".toml")
    quoted = {number.spelling for number in numbers(" ".join(quotations()))}
    assert set(tomllib.loads(path.read_text(encoding="utf-8"))) <= quoted


def auto(data, statistic, **options):
    with warnings.catch_warnings(action="ignore", category=rl.ResamplingWarning):
        return (
            rl.bootstrap(data, statistic, n_resamples=199, rng=1, **options).interval("auto").method
        )


def test_auto_follows_the_chapters_table():
    x, y = both = tuple(np.random.default_rng(1).normal(10, size=(2, 60)))
    ready = rl.statistics
    chosen = {
        "a mean, a difference of means, an SD or a slope": {
            auto(both, ready.difference(np.mean)),
            *(auto(x, statistic) for statistic in (np.mean, ready.sd)),
            rl.bootstrap_ols(x, y, rng=1).interval("auto").method,
        },
        "a proportion": {auto(x > 10, np.mean)},
        "a median or another quantile": {auto(x, np.median), auto(x, ready.quantile(0.25))},
        "a correlation": {auto(both, ready.correlation, paired=True)},
        "another smooth statistic, such as a ratio of means": {auto(both, ready.ratio(np.mean))},
    }
    rows = re.findall(r'^\| (.+) \| .+ \| `"(.+)"` \|$', section("Which interval?"), re.M)
    assert chosen == {estimand: {method} for estimand, method in rows}


def test_auto_follows_the_guide_for_clusters_series_and_extremes():
    x, smooth = np.random.default_rng(2).random(380), rl.statistics.trimmed_mean(0.1)
    for statistic, method in [(np.mean, "studentized+t"), (smooth, "expanded-bca")]:
        assert auto(x, statistic, scheme=rl.schemes.Cluster(np.arange(380) % 10)) == method
    assert auto(x, np.mean, scheme=rl.schemes.Stationary()) == "batch-means"
    assert auto(x, smooth, scheme=rl.schemes.Stationary()) == "percentile"
    assert auto(x, np.max) == auto(x, np.min, scheme=rl.schemes.MOutOfN(20)) == "basic"


def test_auto_is_as_good_as_the_formula_on_every_row_of_the_study():
    assert len(table("formulas")) == len(list(formulas.rows()))
    for row in formulas.rows():
        ours, theirs, width, unfit = beside(row.estimand, row.data)
        assert ours >= min(95, theirs) - 1.5, row.data
        assert width <= 1.3 or ours > theirs + 2, row.data
        assert unfit == 0, row.data


@pytest.mark.parametrize("labels", BESIDE.values(), ids=BESIDE)
def test_the_chapters_rows_beside_the_formula_come_out_again(labels):
    (row,) = (row for row in formulas.rows() if (row.estimand, row.data) == labels)
    outcomes = repeat("".join(labels), formulas.make_trial(row, RESAMPLES), 60)
    ours, theirs, width, _ = beside(*labels)
    ends = outcomes[:, :4].astype(float)
    hits = (ends[:, ::2] <= row.truth) & (row.truth <= ends[:, 1::2])
    assert_near("covered", hits[:, 0], ours / 100, SAMPLES)
    assert_near("covered by the formula", hits[:, 1], theirs / 100, SAMPLES)
    assert formulas.compare(row, outcomes)[2:] == (pytest.approx(width, rel=0.25), 0)


def check_designs(target, *names):
    """Rerun these methods, or else all of the target's, and compare each with its row."""
    rows = (row for row in table("designs") if row["Target and data"] == target)
    reruns = [rerun_design(target, m, 60) for m in names or [r["Scheme, interval"] for r in rows]]
    for rerun in reruns:
        assert_as_studied([rerun])
    return reruns


def check_coverage(labels, names):
    """Rerun these rows of the ordinary bootstrap, and compare each method with its column."""
    rows = [rerun_coverage(case, tuple(names), 50) for case in labels]
    columns = {method: [row[method] for row in rows] for method in names}
    for column in columns.values():
        assert_as_studied(column)
    return columns


def test_exact_and_sampled_tests_keep_their_level_when_their_assumptions_hold():
    rows = [
        (row["Test"], row["Data"])
        for row in table("size")
        if row["Assumptions hold"] == "yes" and not row["Test"].endswith(("normal", "chi-squared"))
    ]
    assert rows
    for row in rows:
        rate, error = figures("size", "Rejected, %", *row)
        assert rate <= 5 + 2 * error, row

    pvalues = np.array([rerun_size(*row, 100) for row in rows]) - 1e-12
    rates, studied = np.array([size(*row) for row in rows]) / 100, 2 * SAMPLES
    assert_near("rejected", pvalues <= 0.05, rates.mean(), studied * len(rows))
    for row, found, rate in zip(rows, pvalues, rates, strict=True):
        assert_near(f"rejected {row}", found <= 0.05, rate, studied)
        # A valid test keeps every level, and a fault shows in fewer samples at the higher ones.
        for level in (0.2, 0.5):
            assert_within_level(row, found, level)


def test_studentizing_is_best_in_the_chapters_table_and_widest_in_small_samples():
    for case in TABULATED:
        assert covered(case, "studentized") == best_interval(case), case
        if case.endswith(", 10"):
            wide, narrow = (figures("coverage", m, case)[1] for m in ("studentized", "bca"))
            assert wide > 1.25 * narrow, case

    check_coverage(TABULATED, methods())
    small = check_coverage([case for case in TABULATED if case.endswith(", 10")], methods())
    assert_mostly_wider(small["studentized"], small["bca"], 1.25)
    skewed = check_coverage([case for case in TABULATED if ", normal" not in case], methods())
    assert_mostly_higher(skewed["studentized"], skewed["bca"])


def test_studentizing_beats_bca_for_a_difference_of_means_and_for_slopes():
    assert design(SHIFT, "ordinary, studentized") > design(SHIFT, "ordinary, bca")
    assert design(FANNED, "cases, studentized") > design(FANNED, "cases, bca")
    assert design(FANNED, "wild, studentized") > design(FANNED, "wild, percentile")
    few = "slope, 10 clusters of 5"
    assert design(few, "wild cluster, studentized") > design(few, "cluster cases, bca")

    for target, better, worse in [
        (SHIFT, "ordinary, studentized", "ordinary, bca"),
        (FANNED, "cases, studentized", "cases, bca"),
        (FANNED, "wild, studentized", "wild, percentile"),
        (few, "wild cluster, studentized", "cluster cases, bca"),
    ]:
        wide, narrow = check_designs(target, better, worse)
        assert_mostly_wider([wide], [narrow])


def test_for_a_median_percentiles_beat_the_basic_interval_and_the_jackknife():
    for case in cases("median"):
        assert covered(case, "percentile") > covered(case, "basic") + 5, case
    assert design("median, normal, n = 21", "jackknife t") < 90

    check_coverage(cases("median"), ["percentile", "basic"])
    check_designs("median, normal, n = 21", "jackknife t")


def test_bca_gains_two_points_at_most_for_a_mean_and_suits_a_correlation():
    assert max(covered(case, "bca") - covered(case, "percentile") for case in cases("mean")) <= 2
    target = "correlation 0.6, normal, n = 20"
    assert design(target, "pairs, bca") == best_design(target)

    check_coverage(cases("mean"), ["percentile", "bca"])
    skewed = check_coverage(
        [c for c in cases("mean") if ", normal" not in c], ["percentile", "bca"]
    )
    assert_mostly_wider(skewed["bca"], skewed["percentile"], 1.01)
    assert_mostly_higher(skewed["bca"], skewed["percentile"])
    check_designs(target)


def test_a_maximum_needs_a_model_or_small_resamples():
    target = "maximum, uniform, n = 100"
    assert design(target, "ordinary, basic") < 90
    assert min(design(target, m) for m in ("10 out of n, basic", "parametric, basic")) > 92

    check_designs(target, "ordinary, basic", "10 out of n, basic", "parametric, basic")


def test_nothing_works_well_for_long_tails_or_a_short_series():
    assert round(best_interval("mean, lognormal, 10")) == 90  # "missed one time in ten"
    assert best_interval("SD, lognormal, 100") < 90  # "more than twice as often as it should"
    assert max(best_design(SERIES), best_design(FANNED)) < 93

    check_coverage(["mean, lognormal, 10", "SD, lognormal, 100"], methods())
    check_designs(SERIES)
    check_designs(FANNED)


def test_calibration_improves_on_bca_in_small_samples():
    labels = sorted({row["Statistic, population"] for row in table("calibrated")})
    for case in labels:
        new, old = (figures("calibrated", "Covered, %", case, m)[0] for m in ("calibrated", "bca"))
        assert new > old, case

    rows = [rerun_calibrated(case, 25) for case in labels]
    new, old = ([row[method] for row in rows] for method in ("calibrated", "bca"))
    assert_as_studied(new)
    assert_as_studied(old)
    assert_mostly_wider(new, old)
