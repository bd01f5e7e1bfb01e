"""The recipes of the book Resampling Statistics, each as its chapter wrote it.

Copy this file anywhere: it needs only NumPy and SciPy, and is under the MIT licence.
Give the functions NumPy arrays, and ``rng = np.random.default_rng(seed)``.

A test that shuffles B times returns the observed statistic and its null distribution.
From those, upper_p, lower_p or two_sided_p gives the p-value. A bootstrap returns its
B replicates. Every interval is at 95%.

Nothing here checks its input, allows for rounding in ties, or warns of a doubtful
answer. The rest of resamplelib does.
"""

# `make refresh` collects this file from the chapters, so make lasting changes there.
from collections.abc import Callable
from math import ceil, comb

import numpy as np
from numpy import ndarray
from numpy.random import Generator
from scipy import stats


# ---- Chapter 1. Randomization tests
def mean_difference(x: ndarray, y: ndarray) -> float:
    """The first group's mean minus the second's."""
    return np.mean(x) - np.mean(y)


def randomization_test(
    x: ndarray, y: ndarray, statistic: Callable, B: int, rng: Generator
) -> tuple:
    """The statistic of two groups, and its values in B shuffles."""
    pooled = np.concatenate([x, y])
    null = []  # a list, so that a statistic may be several numbers (Chapter 17)
    for _ in range(B):
        shuffled = rng.permutation(pooled)
        null.append(statistic(shuffled[: len(x)], shuffled[len(x) :]))
    return statistic(x, y), np.array(null)


def upper_p(observed: float, null: ndarray) -> float:
    """The one-sided p-value, when large values count against the null hypothesis."""
    return (np.sum(null >= observed) + 1) / (len(null) + 1)


def lower_p(observed: float, null: ndarray) -> float:
    """The one-sided p-value, when small values count against it."""
    return (np.sum(null <= observed) + 1) / (len(null) + 1)


def two_sided_p(observed: float, null: ndarray) -> float:
    """Twice the smaller one-sided p-value, and at most 1."""
    return min(1, 2 * min(upper_p(observed, null), lower_p(observed, null)))


# ---- Chapter 2. Other nulls: signs, order, association and simulation
def sign_flip_test(d: ndarray, statistic: Callable, B: int, rng: Generator) -> tuple:
    """The statistic of the differences, and its values in B random sign flips."""
    null = np.empty(B)
    for b in range(B):
        signs = rng.choice([1, -1], size=len(d))  # one coin for each pair
        null[b] = statistic(signs * d)
    return statistic(d), null


def order_test(sequence: ndarray, statistic: Callable, B: int, rng: Generator) -> tuple:
    """The statistic of a sequence, and its values in B shuffles of the order."""
    null = np.empty(B)
    for b in range(B):
        null[b] = statistic(rng.permutation(sequence))
    return statistic(sequence), null


def correlation(x: ndarray, y: ndarray) -> float:
    return np.corrcoef(x, y)[0, 1]


def association_test(
    x: ndarray, y: ndarray, statistic: Callable, B: int, rng: Generator
) -> tuple:
    """The statistic of the pairs, and its values in B shuffles of y against x."""
    null = np.empty(B)
    for b in range(B):
        null[b] = statistic(x, rng.permutation(y))
    return statistic(x, y), null


def monte_carlo_null(simulate: Callable, B: int, rng: Generator) -> ndarray:
    """The statistics of B data sets, each made and measured by simulate(rng)."""
    null = np.empty(B)
    for b in range(B):
        null[b] = simulate(rng)
    return null


# ---- Chapter 3. Intervals from tests
def p_for_shift(x: ndarray, y: ndarray, shift: float, B: int, seed: int) -> float:
    """The two-sided p-value of the claim that x lies `shift` above y."""
    rng = np.random.default_rng(seed)  # the same shuffles for every shift
    observed, null = randomization_test(x - shift, y, mean_difference, B, rng)
    return two_sided_p(observed, null)


def shift_interval(x: ndarray, y: ndarray, shifts: list, B: int, seed: int) -> tuple:
    """The ends of the shifts that a 5% test keeps. Try some beyond both ends."""
    kept = []
    for shift in shifts:
        if p_for_shift(x, y, shift, B, seed) > 0.05:
            kept.append(shift)
    return min(kept), max(kept)


# ---- Chapter 4. Signs and runs
def sign_test(d: ndarray) -> float:
    """The exact two-sided p-value for as many positive differences as negative."""
    pluses, minuses = int(np.sum(d > 0)), int(np.sum(d < 0))
    n, ways = pluses + minuses, 0
    for j in range(min(pluses, minuses) + 1):  # the smaller tail
        ways += comb(n, j)
    return min(1, 2 * ways / 2**n)


def count_runs(symbols: ndarray) -> int:
    """One, plus the number of changes of symbol."""
    runs = 1
    for i in range(1, len(symbols)):
        if symbols[i] != symbols[i - 1]:
            runs += 1
    return runs


def runs_test(values: ndarray, cutoff: float, B: int, rng: Generator) -> tuple:
    """The number of runs above and below the cutoff, and its values in B shuffles."""
    above = np.array(values[values != cutoff] > cutoff)
    return order_test(above, count_runs, B, rng)


def orders_with(r: int, n1: int, n2: int) -> int:
    """The number of orders of n1 and n2 symbols that have exactly r runs."""
    fewer, more = r // 2, (r + 1) // 2  # the same when r is even
    one_way = comb(n1 - 1, fewer - 1) * comb(n2 - 1, more - 1)
    other_way = comb(n1 - 1, more - 1) * comb(n2 - 1, fewer - 1)
    return one_way + other_way


# ---- Chapter 5. Ranks
def wins(first_ranks: ndarray, second_ranks: ndarray) -> float:
    """C, the number of pairs that the first group wins, from the groups' ranks."""
    n1, n2 = len(first_ranks), len(second_ranks)
    least = n2 * (n2 + 1) / 2
    return n1 * n2 - (np.sum(second_ranks) - least)


def rank_sum_test(x: ndarray, y: ndarray, B: int, rng: Generator) -> tuple:
    """C for two groups, and its values in B shuffles of their ranks."""
    ranks = stats.rankdata(np.concatenate([x, y]))
    return randomization_test(ranks[: len(x)], ranks[len(x) :], wins, B, rng)


def positive_sum(values: ndarray) -> float:
    return np.sum(values[values > 0])


def signed_rank_test(d: ndarray, B: int, rng: Generator) -> tuple:
    """The positive differences' rank sum, and its values in B random sign flips."""
    d = np.array(d)[np.array(d) != 0]
    signed_ranks = np.sign(d) * stats.rankdata(np.abs(d))
    return sign_flip_test(signed_ranks, positive_sum, B, rng)


def count_sums(scores: list, size: int) -> ndarray:
    """ways[j, s] is the number of ways to choose j of the scores with sum s."""
    ways = np.zeros((size + 1, sum(scores) + 1))
    ways[0, 0] = 1  # choosing nothing gives a sum of 0, in one way
    for v in scores:  # positive whole numbers
        ways[1:, v:] = ways[1:, v:] + ways[:-1, :-v]
    return ways


# ---- Chapter 6. The jackknife
def jackknife(sample: ndarray, statistic: Callable) -> ndarray:
    """The statistic with each observation left out in turn."""
    replicates = np.empty(len(sample))
    for i in range(len(sample)):
        replicates[i] = statistic(np.delete(sample, i, axis=0))  # axis=0: a row
    return replicates


def jackknife_se(replicates: ndarray) -> float:
    n = len(replicates)
    return np.sqrt((n - 1) / n * np.sum((replicates - replicates.mean()) ** 2))


def jackknife_bias(estimate: float, replicates: ndarray) -> float:
    return (len(replicates) - 1) * (replicates.mean() - estimate)


def jackknife_interval(sample: ndarray, statistic: Callable) -> ndarray:
    """Student's 95% t interval for the mean of the pseudovalues."""
    n, replicates = len(sample), jackknife(sample, statistic)
    pseudovalues = n * statistic(sample) - (n - 1) * replicates
    reach = stats.t.ppf(0.975, n - 1) * jackknife_se(replicates)
    return np.array([pseudovalues.mean() - reach, pseudovalues.mean() + reach])


# ---- Chapter 7. The bootstrap
def bootstrap(sample: ndarray, statistic: Callable, B: int, rng: Generator) -> ndarray:
    """The statistic of B resamples, each drawn with replacement."""
    replicates = np.empty(B)
    for b in range(B):
        resample = rng.choice(sample, size=len(sample))
        replicates[b] = statistic(resample)
    return replicates


# ---- Chapter 8. Bootstrap intervals
def percentile_interval(replicates: ndarray) -> ndarray:
    """The middle 95%. With "weibull", the 250th from each end of 9,999."""
    return np.quantile(replicates, [0.025, 0.975], method="weibull")


def basic_interval(estimate: float, replicates: ndarray) -> ndarray:
    """The percentile interval, reflected in the estimate."""
    low, high = percentile_interval(replicates)
    return np.array([2 * estimate - high, 2 * estimate - low])


def normal_interval(estimate: float, replicates: ndarray) -> ndarray:
    """The estimate, plus or minus 1.96 bootstrap standard errors."""
    se = replicates.std(ddof=1)
    return np.array([estimate - 1.96 * se, estimate + 1.96 * se])


def mean_se(sample: ndarray) -> float:
    """The standard error of a mean, by formula."""
    return sample.std(ddof=1) / np.sqrt(len(sample))


def studentized_interval(
    sample: ndarray, statistic: Callable, se: Callable, B: int, rng: Generator
) -> ndarray:
    """The 95% bootstrap-t interval. `se` is a function for the standard error."""
    estimate, t_star = statistic(sample), np.empty(B)
    for b in range(B):
        resample = rng.choice(sample, size=len(sample))
        t_star[b] = (statistic(resample) - estimate) / se(resample)
    t_low, t_high = percentile_interval(t_star)
    return np.array([estimate - t_high * se(sample), estimate - t_low * se(sample)])


# ---- Chapter 9. The BCa interval
def bias_correction(estimate: float, replicates: ndarray) -> float:
    """z0, from the share of replicates below the estimate. Ties count half."""
    share = np.mean(replicates < estimate) + np.mean(replicates == estimate) / 2
    return stats.norm.ppf(share)  # from an area under the normal curve to its z-score


def acceleration(left_out: ndarray) -> float:
    """a, from the jackknife values, which must not all be equal."""
    d = left_out.mean() - left_out  # the pulls
    return np.sum(d**3) / (6 * np.sum(d**2) ** 1.5)


def adjusted_level(z0: float, a: float, level: float) -> float:
    """The level at which BCa cuts the replicates, in place of `level`."""
    shifted = z0 + stats.norm.ppf(level)
    return stats.norm.cdf(z0 + shifted / (1 - a * shifted))


def bca_interval(sample: ndarray, statistic: Callable, replicates: ndarray) -> ndarray:
    """The 95% BCa interval, from a sample and its statistic's replicates."""
    z0 = bias_correction(statistic(sample), replicates)
    a = acceleration(jackknife(sample, statistic))
    cuts = [adjusted_level(z0, a, 0.025), adjusted_level(z0, a, 0.975)]
    return np.quantile(replicates, cuts, method="weibull")


# ---- Chapter 10. When the bootstrap fails
def m_out_of_n(
    sample: ndarray, statistic: Callable, m: int, rate: float, B: int, rng: Generator
) -> ndarray:
    """Replicates for basic_interval, from resamples of m with their errors shrunk."""
    estimate, errors = statistic(sample), np.empty(B)
    for b in range(B):
        errors[b] = statistic(rng.choice(sample, size=m)) - estimate
    return estimate + (m / len(sample)) ** rate * errors


def smoothed_bootstrap(
    sample: ndarray, statistic: Callable, bandwidth: float, B: int, rng: Generator
) -> ndarray:
    """The statistic of B resamples, with normal noise added to every value."""
    n, replicates = len(sample), np.empty(B)
    for b in range(B):
        resample = rng.choice(sample, size=n)
        replicates[b] = statistic(resample + rng.normal(0, bandwidth, n))
    return replicates


def double_bootstrap(
    sample: ndarray, statistic: Callable, outer: int, inner: int, rng: Generator
) -> ndarray:
    """For each resample, the share of its own replicates below the estimate.

    The statistic must take an `axis`, as np.mean does.
    """
    n, estimate, shares = len(sample), statistic(sample), np.empty(outer)
    for b in range(outer):
        resample = rng.choice(sample, size=n)
        replicates = statistic(rng.choice(resample, size=(inner, n)), axis=1)
        below = np.sum(replicates < estimate)
        shares[b] = (below + 0.5) / (inner + 1)  # the half keeps it off 0 and 1
    return shares


# ---- Chapter 11. Parametric and regression bootstraps
def parametric_bootstrap(
    sample: ndarray, simulate: Callable, statistic: Callable, B: int, rng: Generator
) -> ndarray:
    """The statistic of B samples that `simulate` draws from a fitted model."""
    replicates = np.empty(B)
    for b in range(B):
        replicates[b] = statistic(simulate(sample, rng))
    return replicates


def slope(x: ndarray, y: ndarray) -> float:
    """The slope of the least-squares line."""
    centred = x - x.mean()
    return np.sum(centred * y) / np.sum(centred**2)


def bootstrap_slope(x: ndarray, y: ndarray, B: int, rng: Generator) -> tuple:
    """B slopes by each of three bootstraps: residual, wild and cases."""
    fitted = y.mean() + slope(x, y) * (x - x.mean())
    n, residuals = len(y), y - fitted
    by_residual, by_wild, by_cases = np.empty(B), np.empty(B), np.empty(B)
    for b in range(B):
        drawn = rng.choice(residuals, size=n)
        by_residual[b] = slope(x, fitted + drawn)

        signs = rng.choice([-1, 1], size=n)
        by_wild[b] = slope(x, fitted + signs * residuals)

        rows = rng.integers(n, size=n)
        by_cases[b] = slope(x[rows], y[rows])
    return by_residual, by_wild, by_cases


# ---- Chapter 12. Clusters and time series
def cluster_bootstrap(
    sample: ndarray, labels: ndarray, statistic: Callable, B: int, rng: Generator
) -> ndarray:
    """The statistic of B resamples of whole clusters, given a label for each row."""
    clusters = []
    for label in np.unique(labels):
        clusters.append(sample[labels == label])
    G, replicates = len(clusters), np.empty(B)
    for b in range(B):
        drawn = []
        for g in rng.integers(G, size=G):
            drawn.append(clusters[g])
        replicates[b] = statistic(np.concatenate(drawn))
    return replicates


def block_bootstrap(
    series: ndarray, length: int, statistic: Callable, B: int, rng: Generator
) -> ndarray:
    """The statistic of B series, each made of circular blocks of this length."""
    wrapped = np.concatenate([series, series[:length]])
    n, replicates = len(series), np.empty(B)
    for b in range(B):
        blocks = []
        for start in rng.integers(n, size=ceil(n / length)):  # ceil rounds up
            blocks.append(wrapped[start : start + length])
        replicates[b] = statistic(np.concatenate(blocks)[:n])
    return replicates


# ---- Chapter 13. Cross-validation
def mse(observed: ndarray, predicted: ndarray) -> float:
    """The mean squared error."""
    return np.mean((observed - predicted) ** 2)


def kfold(n: int, K: int, rng: Generator) -> list:
    """The row numbers 0 to n - 1, shuffled and dealt into K folds."""
    return np.array_split(rng.permutation(n), K)


def cross_validate(fit: Callable, x: ndarray, y: ndarray, folds: list) -> ndarray:
    """Each row's prediction, from the fit that left its fold out."""
    predicted = np.empty(len(y))
    for held_out in folds:
        train = np.setdiff1d(np.arange(len(y)), held_out)  # all the other rows
        curve = fit(x[train], y[train])
        predicted[held_out] = curve(x[held_out])
    return predicted


def out_of_bag(
    fit: Callable, x: ndarray, y: ndarray, B: int, rng: Generator
) -> ndarray:
    """Predictions by each of B refits, with NaN for the rows that it has seen."""
    n = len(y)
    predicted = np.full((B, n), np.nan)
    for b in range(B):
        drawn = rng.integers(n, size=n)
        missed = np.setdiff1d(np.arange(n), drawn)
        curve = fit(x[drawn], y[drawn])
        predicted[b, missed] = curve(x[missed])
    return predicted


# ---- Chapter 14. The hat-matrix trick
def leverages(x: ndarray) -> ndarray:
    """Each row's leverage on a straight line."""
    squares = (x - x.mean()) ** 2
    return 1 / len(x) + squares / squares.sum()


def loo_residuals(x: ndarray, y: ndarray) -> ndarray:
    """A straight line's leave-one-out residuals, from one fit."""
    line = np.polynomial.Polynomial.fit(x, y, 1)
    return (y - line(x)) / (1 - leverages(x))


def hat_matrix(X: ndarray) -> ndarray:
    """The matrix that turns y into fitted values. X includes a column of ones."""
    return X @ np.linalg.solve(X.T @ X, X.T)


def press(X: ndarray, y: ndarray) -> float:
    """The sum of squared leave-one-out residuals, for any number of predictors."""
    H = hat_matrix(X)
    return np.sum(((y - H @ y) / (1 - np.diag(H))) ** 2)


# ---- Chapter 16. Counts and blocks
def block_test(blocks: list, statistic: Callable, B: int, rng: Generator) -> tuple:
    """A statistic summed over blocks of two groups, and its values in B shuffles."""
    observed, null = 0, np.zeros(B)
    for x, y in blocks:
        seen, shuffled = randomization_test(x, y, statistic, B, rng)
        observed += seen
        null += shuffled
    return observed, null


# ---- Chapter 17. Many tests at once
def welch_se(x: ndarray, y: ndarray) -> ndarray:
    """The standard error of each column's difference of means."""
    var_x, var_y = x.var(axis=0, ddof=1), y.var(axis=0, ddof=1)
    return np.sqrt(var_x / len(x) + var_y / len(y))


def absolute_t(x: ndarray, y: ndarray) -> ndarray:
    """Welch's t for each column, without its sign."""
    return np.abs(x.mean(axis=0) - y.mean(axis=0)) / welch_se(x, y)


def max_t(observed: ndarray, null: ndarray) -> ndarray:
    """Each column's adjusted p-value. `null` has a row of |t| for each shuffle."""
    largest = null.max(axis=1)  # the maximum of each shuffle
    adjusted = np.empty(len(observed))
    for j in range(len(observed)):
        adjusted[j] = upper_p(observed[j], largest)
    return adjusted


def step_down(observed: ndarray, null: ndarray) -> ndarray:
    """Like max_t, but each column leaves the maxima once it has had its turn."""
    order = np.argsort(-observed)  # from the largest |t| to the smallest
    adjusted, so_far = np.empty(len(observed)), 0.0
    for place, j in enumerate(order):
        largest = null[:, order[place:]].max(axis=1)
        so_far = max(so_far, upper_p(observed[j], largest))
        adjusted[j] = so_far
    return adjusted


# ---- Chapter 18. Tests in a regression
def least_squares(model: ndarray, y: ndarray) -> tuple:
    """The coefficients, one for each column of the model, and the residuals."""
    coefficients = np.linalg.lstsq(model, y)[0]
    return coefficients, y - model @ coefficients


def t_value(model: ndarray, y: ndarray) -> float:
    """The last column's coefficient, divided by its textbook standard error."""
    coefficients, e = least_squares(model, y)
    factor = np.linalg.inv(model.T @ model)[-1, -1]
    standard_error = np.sqrt(factor * np.sum(e**2) / (len(y) - len(coefficients)))
    return coefficients[-1] / standard_error


def freedman_lane_test(model: ndarray, y: ndarray, B: int, rng: Generator) -> tuple:
    """The last column's t, and its values in B shuffles of the residuals."""
    residuals = least_squares(model[:, :-1], y)[1]  # without the last column
    fitted, null = y - residuals, np.empty(B)
    for b in range(B):
        null[b] = t_value(model, fitted + rng.permutation(residuals))
    return t_value(model, y), null


# ---- Chapter 19. Bootstrapping a fitted model
def auc(y: ndarray, risk: ndarray) -> float:
    """The share of pairs, one ill (y = 1) and one well, that `risk` puts in order."""
    ill, well = risk[y == 1], risk[y == 0]
    won = 0
    for one in ill:
        won += np.sum(one > well) + np.sum(one == well) / 2
    return won / (len(ill) * len(well))


def optimism(
    fit: Callable, score: Callable, X: ndarray, y: ndarray, B: int, rng: Generator
) -> float:
    """How much higher a refit scores on its resample than on the original rows."""
    gaps = np.empty(B)
    for b in range(B):
        drawn = rng.integers(len(y), size=len(y))  # row numbers, with replacement
        refit = fit(X[drawn], y[drawn])  # `fit` returns a fitted model
        gaps[b] = score(refit, X[drawn], y[drawn]) - score(refit, X, y)
    return gaps.mean()
