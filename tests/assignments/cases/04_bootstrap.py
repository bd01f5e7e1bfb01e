"""Other answers to the assignment on the bootstrap."""

import itertools

import numpy as np
from scipy import stats

import resamplelib as rl
from resamplelib import recipes
from tests.assignments import variants

PERSONAL = ["q3_exponent", "q5_mend", "q8_winner"]


def drawing(draw):
    return {"bootstrap": lambda data, f, count, rng: [f(draw(data, rng)) for _ in range(count)]}


def passes__q1_replicates__multinomial_counts(nb, rng):
    answer = drawing(lambda x, rng: x.repeat(rng.multinomial(len(x), [1 / len(x)] * len(x)), 0))
    return {"bootstrap": variants.reseeded(answer["bootstrap"], rng)}


def fails__q1_replicates__no_replacement(nb, rng):
    return drawing(lambda x, rng: rng.permutation(x))


def fails__q1_replicates__last_row_never_drawn(nb, rng):
    return drawing(lambda x, rng: x[rng.integers(len(x) - 1, size=len(x))])


def fails__q1_replicates__pairs_apart(nb, rng):
    return drawing(lambda x, rng: np.take_along_axis(x, rng.integers(len(x), size=x.shape), axis=0))


def fails__q1_replicates__as_many_rows_as_cells(nb, rng):
    return drawing(lambda x, rng: x[rng.integers(len(x), size=x.size)])


def fails__q1_replicates__rows_of_a_table_only_shuffled(nb, rng):
    return drawing(lambda x, rng: rng.choice(x, len(x), replace=x.ndim == 1))


def fails__q1_replicates__the_library(nb, rng):
    def bootstrap(data, statistic, n_resamples, rng):
        return rl.bootstrap(data, statistic, n_resamples=n_resamples, rng=rng).replicates

    return {"bootstrap": bootstrap}


def fails__q1_replicates__global_generator(nb, rng):
    return {"bootstrap": variants.global_generator(nb.bootstrap, rng)}


def fails__q1_replicates__fixed_seed(nb, rng):
    return {"bootstrap": variants.fixed_seed(nb.bootstrap)}


def passes__q2_ideal__multinomial_coefficients(nb, rng):
    def ideal_bootstrap(x, statistic):
        n, factorials = len(x), np.cumprod([1, *range(1, 9)])
        chosen = np.array(list(itertools.combinations_with_replacement(range(n), n)))
        counts = (chosen[:, :, None] == np.arange(n)).sum(axis=1)
        chances = factorials[n] / factorials[counts].prod(axis=1) / n**n
        errors = np.array([statistic(resample) for resample in x[chosen]]) - statistic(x)
        return chances @ errors, np.sqrt(chances @ errors**2 - (chances @ errors) ** 2)

    return {"ideal_bootstrap": ideal_bootstrap}


def fails__q2_ideal__collections_equally_likely(nb, rng):
    def ideal_bootstrap(x, statistic):
        values = statistic(list(itertools.combinations_with_replacement(x, len(x))), axis=1)
        return values.mean() - statistic(x), values.std()

    return {"ideal_bootstrap": ideal_bootstrap}


def fails__q2_ideal__input_changed(nb, rng):
    return {"ideal_bootstrap": variants.sorting_in_place(nb.ideal_bootstrap)}


def power_from(replicates, method="linear"):
    return {
        "power_replicates": replicates,
        "power_se": np.std(replicates),
        "power_interval": np.quantile(replicates, [0.025, 0.975], method=method),
    }


def passes__q3_exponent__the_library_and_another_quantile_rule(nb, rng):
    result = rl.bootstrap(nb.men, nb.exponent, n_resamples=2999, rng=rng)
    return power_from(result.replicates, "weibull")


def fails__q3_exponent__pairs_apart(nb, rng):
    tables = nb.men[rng.integers(80, size=(2999, 80, 2)), [0, 1]]
    return power_from([nb.exponent(table) for table in tables])


def fails__q3_exponent__error_divided_by_root_b(nb, rng):
    return {"power_se": nb.power_se / np.sqrt(2999)}


def fails__q3_exponent__ninety_per_cent(nb, rng):
    return {"power_interval": np.quantile(nb.power_replicates, [0.05, 0.95])}


def fails__q3_exponent__mean_of_the_replicates_as_estimate(nb, rng):
    return {"power_estimate": nb.power_replicates.mean()}


def passes__q3_exponent__a_fitted_line_and_order_statistics(nb, rng):
    ordered = np.sort(nb.power_replicates)
    return {
        "exponent": lambda table: stats.linregress(*np.log(table).T).slope,
        "power_interval": (ordered[int(0.025 * 2999) - 1], ordered[int(0.975 * 2999) + 1]),
    }


def fails__q3_exponent__ends_four_places_too_far_in(nb, rng):
    return {"power_interval": np.sort(nb.power_replicates)[[78, 2920]]}


def fails__q3_exponent__textbook_standard_error(nb, rng):
    return {"power_se": stats.linregress(*np.log(nb.men).T).stderr}


def fails__q3_exponent__function_reads_the_men(nb, rng):
    return {"exponent": variants.fixed_argument(nb.exponent, 0, nb.men)}


def mended_but(rng, size=None, together=True):
    def mended_se(top, bottom, n_resamples, rng):
        a, b = (rng.random((2, size or len(top), n_resamples)) * len(top)).astype(int)
        return np.std(top[a].sum(axis=0) / bottom[a if together else b].sum(axis=0))

    return variants.reseeded(mended_se, rng)


def passes__q5_mend__another_order_of_draws(nb, rng):
    error = mended_but(rng)
    return {"mended_se": error, "shape_se": error(nb.length, nb.depth, 2000, rng)}


def fails__q5_mend__pairs_still_apart(nb, rng):
    return {"mended_se": mended_but(rng, together=False)}


def fails__q5_mend__size_still_fixed(nb, rng):
    return {"mended_se": mended_but(rng, size=25)}


def fails__q5_mend__number_of_resamples_ignored(nb, rng):
    return {"mended_se": variants.fixed_argument(nb.mended_se, 2, 2000)}


def fails__q5_mend__global_generator(nb, rng):
    return {"mended_se": variants.global_generator(nb.mended_se, rng)}


def fails__q5_mend__mean_of_the_ratios(nb, rng):
    def mended_se(top, bottom, n_resamples, rng):
        return rng.choice(top / bottom, (n_resamples, len(top))).mean(axis=1).std()

    return {"mended_se": mended_se}


def fails__q5_mend__delta_method(nb, rng):
    def mended_se(top, bottom, n_resamples, rng):
        residuals = top - top.mean() / bottom.mean() * bottom
        return residuals.std() / np.sqrt(len(top)) / bottom.mean()

    return {"mended_se": mended_se}


def fails__q5_mend__scipy(nb, rng):
    def mended_se(top, bottom, n_resamples, rng):
        def ratio(a, b, axis):
            return a.mean(axis) / b.mean(axis)

        options = {"paired": True, "method": "percentile", "n_resamples": n_resamples, "rng": rng}
        return stats.bootstrap((top, bottom), ratio, **options).standard_error

    return {"mended_se": mended_se}


def groups_from(draw):
    def bootstrap_groups(groups, statistic, n_resamples, rng):
        return [statistic(draw(groups, rng)) for _ in range(n_resamples)]

    return {"bootstrap_groups": bootstrap_groups}


def at(groups, places):
    """Each group's values at the given fractions of the way along it."""
    return [g[(u[: len(g)] * len(g)).astype(int)] for g, u in zip(groups, places, strict=False)]


def passes__q7_groups__one_resample_at_a_time(nb, rng):
    answer = groups_from(lambda groups, rng: at(groups, rng.random((len(groups), 9))))
    return {"bootstrap_groups": variants.reseeded(answer["bootstrap_groups"], rng)}


def fails__q7_groups__same_positions_in_each_group(nb, rng):
    return groups_from(lambda groups, rng: at(groups, [rng.random(9)] * len(groups)))


def fails__q7_groups__pooled(nb, rng):
    def draw(groups, rng):
        pooled = np.concatenate(groups)
        return [pooled[(rng.random(len(g)) * len(pooled)).astype(int)] for g in groups]

    return groups_from(draw)


def fails__q7_groups__no_replacement(nb, rng):
    return groups_from(lambda groups, rng: [rng.permutation(group) for group in groups])


def fails__q7_groups__global_generator(nb, rng):
    return {"bootstrap_groups": variants.global_generator(nb.bootstrap_groups, rng)}


def fails__q7_groups__input_changed(nb, rng):
    return {"bootstrap_groups": variants.sorting_in_place(nb.bootstrap_groups)}


def fails__q7_groups__the_library(nb, rng):
    def bootstrap_groups(groups, statistic, n_resamples, rng):
        options = {"n_resamples": n_resamples, "rng": rng}
        return rl.bootstrap(tuple(groups), lambda *g: statistic(list(g)), **options).replicates

    return {"bootstrap_groups": bootstrap_groups}


def feed_means(nb, rng):
    return np.array([rng.choice(feed, (8, 4000)).mean(axis=0) for feed in nb.feeds])


def passes__q8_winner__one_run_for_both(nb, rng):
    means = feed_means(nb, rng)
    bias = means.max(axis=0).mean() - nb.best_mean
    wins = np.mean((means[nb.winner] > means).sum(axis=0) == 3)
    return {"best_bias": bias, "best_corrected": nb.best_mean - bias, "wins_again": wins}


def fails__q8_winner__only_the_winner_resampled(nb, rng):
    bias = feed_means(nb, rng)[nb.winner].mean() - nb.best_mean
    return {"best_bias": bias, "best_corrected": nb.best_mean - bias}


def fails__q8_winner__bias_added(nb, rng):
    return {"best_corrected": nb.best_mean + nb.best_bias}


def fails__q8_winner__chance_from_a_normal_formula(nb, rng):
    feeds = np.array(nb.feeds)
    means, variances = feeds.mean(axis=1), feeds.var(axis=1) / 8
    lead = np.delete(means[nb.winner] - means, nb.winner)
    spread = np.diag(np.delete(variances, nb.winner)) + variances[nb.winner]
    return {"wins_again": stats.multivariate_normal(cov=spread, seed=rng).cdf(lead)}


def fails__q1_replicates__the_recipe(nb, rng):
    return {"bootstrap": recipes.bootstrap}


def passes__q3_exponent__recipes_for_the_slope_and_a_stored_answer(nb, rng):
    ends = recipes.percentile_interval(nb.power_replicates)
    return {"exponent": lambda table: recipes.slope(*np.log(table).T), "power_interval": ends}


def fails__q5_mend__the_recipe(nb, rng):
    def mended_se(top, bottom, n_resamples, rng):
        table = np.c_[top, bottom]
        return recipes.bootstrap(table, lambda t: np.divide(*t.sum(0)), n_resamples, rng).std()

    return {"mended_se": mended_se}


def fails__q7_groups__the_recipe(nb, rng):
    def draw(groups, rng):
        return [rng.choice(group, len(group)) for group in groups]

    return {
        "bootstrap_groups": lambda groups, *rest: recipes.parametric_bootstrap(groups, draw, *rest)
    }
