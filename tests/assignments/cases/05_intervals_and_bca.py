"""Other answers to the assignment on intervals and BCa."""

import warnings

import numpy as np
from scipy import stats

import resamplelib as rl
from resamplelib import recipes

PERSONAL = ["q5_strikes", "q7_misses"]


def by_position(replicates, level):
    ordered, cut = sorted(replicates), int(len(replicates) * (1 - level) / 2)
    return ordered[cut], ordered[-cut - 1]


def passes__q1_simple__order_statistics(nb, rng):
    return {
        "percentile_interval": by_position,
        "basic_interval": lambda estimate, r, level: by_position(2 * estimate - r, level),
    }


def fails__q1_simple__whole_alpha_in_each_tail(nb, rng):
    return {"percentile_interval": lambda r, level: np.quantile(r, [1 - level, level])}


def fails__q1_simple__reflected_in_the_mean_of_the_replicates(nb, rng):
    return {"basic_interval": lambda _, r, level: by_position(2 * r.mean() - r, level)}


def fails__q1_simple__replicates_sorted_in_place(nb, rng):
    def percentile_interval(replicates, level):
        replicates.sort()
        return np.array(by_position(replicates, level))

    return {"percentile_interval": percentile_interval}


def fails__q1_simple__always_9999_replicates(nb, rng):
    def percentile_interval(replicates, level):
        return np.sort(replicates)[[int(9999 * (1 - level) / 2), int(9999 * (1 + level) / 2)]]

    return {"percentile_interval": percentile_interval}


def fails__q1_simple__basic_at_one_level(nb, rng):
    return {"basic_interval": lambda estimate, r, _: by_position(2 * estimate - r, 0.9)}


def passes__q2_corrections__rounding_and_skewness(nb, rng):
    def bias_correction(estimate, replicates):
        share = stats.percentileofscore(np.round(replicates - estimate, 9), 0, "mean") / 100
        return stats.norm.ppf(share)

    def acceleration(values):
        return -stats.skew(values) / (6 * np.sqrt(len(values)))

    return {"bias_correction": bias_correction, "acceleration": acceleration}


def fails__q2_corrections__strict_tail(nb, rng):
    return {"bias_correction": lambda estimate, r: stats.norm.ppf(np.mean(r < estimate))}


def fails__q2_corrections__no_room_for_rounding(nb, rng):
    return {"bias_correction": lambda e, r: stats.norm.ppf(np.mean(r < e) + np.mean(r == e) / 2)}


def fails__q2_corrections__sign_reversed(nb, rng):
    return {"acceleration": lambda values: rl.acceleration(-values)}


def fails__q2_corrections__the_library(nb, rng):
    return {"acceleration": rl.acceleration}


def z0_from(**tolerance):
    def bias_correction(estimate, replicates):
        tied = np.isclose(replicates, estimate, **tolerance)
        return stats.norm.ppf(np.mean(np.where(tied, 0.5, replicates < estimate)))

    return {"bias_correction": bias_correction}


def passes__q2_corrections__an_absolute_tolerance(nb, rng):
    return z0_from(rtol=0, atol=1e-9)


def fails__q2_corrections__numpys_own_tolerance(nb, rng):
    return z0_from()


def fails__q2_corrections__values_centred_in_place(nb, rng):
    def acceleration(values):
        values -= values.mean()
        return nb.acceleration(values)

    return {"acceleration": acceleration}


def bca_from(nb, move, method="linear"):
    def bca_interval(estimate, replicates, values, level):
        z0, a = nb.bias_correction(estimate, replicates), nb.acceleration(values)
        levels = stats.norm.cdf(move(z0, a, np.array(stats.norm.interval(level))))
        return tuple(np.quantile(replicates, levels, method=method))

    return {"bca_interval": bca_interval}


def passes__q3_bca__another_quantile_rule(nb, rng):
    return bca_from(nb, lambda z0, a, z: z0 + 1 / (1 / (z0 + z) - a), "inverted_cdf")


def fails__q3_bca__no_acceleration(nb, rng):
    return bca_from(nb, lambda z0, a, z: 2 * z0 + z)


def fails__q3_bca__outer_z0_missing(nb, rng):
    return bca_from(nb, lambda z0, a, z: (z0 + z) / (1 - a * (z0 + z)))


def fails__q3_bca__z0_missing_from_the_denominator(nb, rng):
    return bca_from(nb, lambda z0, a, z: z0 + (z0 + z) / (1 - a * z))


def fails__q3_bca__the_librarys_levels(nb, rng):
    def bca_interval(estimate, replicates, values, level):
        z0, a = nb.bias_correction(estimate, replicates), nb.acceleration(values)
        return np.quantile(replicates, rl.bca_levels(z0, a, level))

    return {"bca_interval": bca_interval}


def fails__q3_bca__ties_forgotten_again(nb, rng):
    return {"bca_interval": lambda estimate, *rest: nb.bca_interval(estimate - 1e-7, *rest)}


def passes__q3_bca__a_slip_in_question_2_is_not_charged_twice(nb, rng):
    return fails__q2_corrections__strict_tail(nb, rng) | {"acceleration": rl.acceleration}


def fails__q3_bca__replicates_sorted_in_place(nb, rng):
    def bca_interval(estimate, replicates, values, level):
        replicates.sort()
        return nb.bca_interval(estimate, replicates, values, level)

    return {"bca_interval": bca_interval}


def studentized_from(own_error=True, sign=-1):
    def studentized_interval(x, level, n_resamples, rng):
        table = x[rng.integers(len(x), size=(len(x), n_resamples))]
        t = (table.mean(axis=0) - x.mean()) / stats.sem(table if own_error else x)
        return by_position(x.mean() + sign * t * stats.sem(x), level)

    return {"studentized_interval": studentized_interval}


def passes__q4_studentized__another_order_and_quantile_rule(nb, rng):
    return studentized_from()


def fails__q4_studentized__one_standard_error_for_all(nb, rng):
    return studentized_from(own_error=False)


def fails__q4_studentized__one_standard_error_and_no_reversal(nb, rng):
    return studentized_from(own_error=False, sign=1)


def fails__q4_studentized__quantiles_not_reversed(nb, rng):
    return studentized_from(sign=1)


def studentized_with(inner, outer):
    def studentized_interval(x, level, n_resamples, rng):
        table = rng.choice(x, (n_resamples, len(x)))
        t = (table.mean(axis=1) - x.mean()) / table.std(axis=1, ddof=inner)
        return x.mean() - x.std(ddof=outer) * np.quantile(t, [(1 + level) / 2, (1 - level) / 2])

    return {"studentized_interval": studentized_interval}


def passes__q4_studentized__divisors_that_cancel(nb, rng):
    return studentized_with(0, 0)


def fails__q4_studentized__divisor_n_in_the_resamples(nb, rng):
    return studentized_with(0, 1)


def fails__q4_studentized__divisor_n_in_the_sample(nb, rng):
    return studentized_with(1, 0)


def fails__q4_studentized__the_library(nb, rng):
    def studentized_interval(x, level, n_resamples, rng):
        with warnings.catch_warnings(action="ignore"):
            result = rl.bootstrap(x, rl.statistics.mean, n_resamples=n_resamples, rng=rng)
            return tuple(result.interval("studentized", level))

    return {"studentized_interval": studentized_interval}


def fails__q4_studentized__always_9999_resamples(nb, rng):
    right = nb.studentized_interval
    return {"studentized_interval": lambda x, level, _, rng: right(x, level, 9999, rng)}


def fails__q4_studentized__the_notebooks_generator(nb, rng):
    return {"studentized_interval": lambda x, p, n, _: nb.studentized_interval(x, p, n, rng)}


def fails__q4_studentized__a_seed_of_its_own(nb, rng):
    right = nb.studentized_interval
    return {"studentized_interval": lambda x, p, n, _: right(x, p, n, np.random.default_rng(1))}


def passes__q5_strikes__the_library(nb, rng):
    result = rl.bootstrap(nb.days, rl.statistics.mean, rng=rng)
    names = ["percentile", "basic", "bca", "studentized"]
    with warnings.catch_warnings(action="ignore", category=rl.ResamplingWarning):  # heavy tails
        intervals = {f"days_{name}": tuple(result.interval(name)) for name in names}
    return {"replicates": result.replicates} | intervals


def fails__q5_strikes__no_replacement(nb, rng):
    mean = nb.days.mean()
    names = ["days_percentile", "days_basic", "days_bca"]
    return {"replicates": np.full(9999, mean)} | dict.fromkeys(names, (mean, mean))


def fails__q5_strikes__data_for_jackknife_values(nb, rng):
    return {"days_bca": nb.bca_interval(nb.days.mean(), nb.replicates, nb.days, 0.95)}


def fails__q5_strikes__students_t_for_studentized(nb, rng):
    return {"days_studentized": nb.t_interval(nb.days, rng)}


def three_from(nb, replicates):
    mean, values = nb.days.mean(), nb.left_out_means(nb.days)
    return {
        "replicates": replicates,
        "days_percentile": nb.percentile_interval(replicates, 0.95),
        "days_basic": nb.basic_interval(mean, replicates, 0.95),
        "days_bca": nb.bca_interval(mean, replicates, values, 0.95),
    }


def fails__q5_strikes__resamples_of_nineteen(nb, rng):
    return three_from(nb, rng.choice(nb.days, (9999, 19)).mean(axis=1))


def fails__q5_strikes__a_normal_curve_for_the_resampling(nb, rng):
    return three_from(nb, rng.normal(nb.days.mean(), nb.days.std() / np.sqrt(20), 9999))


def misses_from(draw, beyond=np.greater):
    def miss_rates(interval, population, n, n_trials, rng):
        ends = np.array([interval(draw(population, n, rng), rng) for _ in range(n_trials)])
        mean = population.mean()
        return [beyond(mean, ends[:, 1]).mean(), beyond(ends[:, 0], mean).mean()]

    return miss_rates


def with_replacement(population, n, rng):
    return population[(rng.random(n) * len(population)).astype(int)]


def passes__q7_misses__one_sample_at_a_time(nb, rng):
    rates = misses_from(with_replacement)
    return {"miss_rates": rates, "t_misses": rates(nb.t_interval, nb.population, 20, 4000, rng)}


def fails__q7_misses__still_no_replacement(nb, rng):
    return {"miss_rates": misses_from(lambda x, n, rng: rng.permutation(x)[:n])}


def fails__q7_misses__touching_counts_as_missing(nb, rng):
    return {"miss_rates": misses_from(with_replacement, np.greater_equal)}


def fails__q7_misses__sides_swapped(nb, rng):
    return {"t_misses": nb.t_misses[::-1]}


def fails__q7_misses__always_4000_trials(nb, rng):
    return {"miss_rates": lambda f, x, n, _, rng: nb.miss_rates(f, x, n, 4000, rng)}


def fails__q7_misses__the_notebooks_generator(nb, rng):
    return {"miss_rates": lambda f, x, n, trials, _: nb.miss_rates(f, x, n, trials, rng)}


def fails__q7_misses__no_generator_for_the_interval(nb, rng):
    return {"miss_rates": lambda f, *rest: nb.miss_rates(lambda x, _: f(x, None), *rest)}


def fails__q7_misses__t_misses_from_999_samples(nb, rng):
    return {"t_misses": nb.miss_rates(nb.t_interval, nb.population, 20, 999, rng)}


def passes__q7_misses__a_call_for_each_end(nb, rng):
    def miss_rates(interval, *rest):
        return nb.miss_rates(lambda x, rng: (interval(x, rng)[0], interval(x, rng)[1]), *rest)

    return {"miss_rates": miss_rates}


def fails__q2_corrections__the_recipe(nb, rng):
    def bias_correction(estimate, replicates):
        tied = abs(replicates - estimate) <= 1e-9
        return recipes.bias_correction(estimate, np.where(tied, estimate, replicates))

    return {"bias_correction": bias_correction, "acceleration": recipes.acceleration}


def fails__q3_bca__the_recipe(nb, rng):
    def bca_interval(estimate, replicates, values, level):
        z0, a = nb.bias_correction(estimate, replicates), nb.acceleration(values)
        tails = np.array([1 - level, 1 + level]) / 2
        return np.quantile(replicates, recipes.adjusted_level(z0, a, tails))

    return {"bca_interval": bca_interval}


def passes__q3_bca__recipes_in_question_2_are_not_charged_twice(nb, rng):
    return fails__q2_corrections__the_recipe(nb, rng)


def fails__q4_studentized__the_recipe(nb, rng):
    def studentized_interval(x, level, n_resamples, rng):
        pivots = recipes.bootstrap(x, lambda s: (s.mean() - x.mean()) / s.std(), n_resamples, rng)
        return x.mean() - x.std() * nb.percentile_interval(pivots, level)[::-1]

    return {"studentized_interval": studentized_interval}


def fails__q7_misses__the_recipe(nb, rng):
    def miss_rates(interval, population, n, n_trials, rng):
        def side(rng):
            low, high = interval(rng.choice(population, n), rng)
            return int(low > population.mean()) - int(high < population.mean())

        sides = recipes.monte_carlo_null(side, n_trials, rng)
        return np.mean(sides < 0), np.mean(sides > 0)

    return {"miss_rates": miss_rates}
