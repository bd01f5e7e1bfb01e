"""Other answers to the assignment on the jackknife."""

import itertools

import numpy as np
from scipy import stats

import resamplelib as rl
from resamplelib import recipes
from tests.assignments import variants

PERSONAL = ["q3_gap", "q5_mend", "q7_delete_d", "q9_species"]


def leaving(drop):
    return {"leave_one_out": lambda data, f: [f(drop(data, i)) for i in range(len(data))]}


def passes__q1_leave_out__slices_into_a_list(nb, rng):
    return leaving(lambda data, i: np.concatenate([data[i + 1 :], data[:i]]))


def fails__q1_leave_out__values_for_positions(nb, rng):
    return leaving(lambda data, i: data[(data != data[i]).reshape(len(data), -1).any(axis=1)])


def fails__q1_leave_out__table_flattened(nb, rng):
    return leaving(np.delete)


def fails__q1_leave_out__the_library(nb, rng):
    return {"leave_one_out": lambda data, f: rl.jackknife(data, f).replicates}


def fails__q1_leave_out__input_changed(nb, rng):
    return {"leave_one_out": variants.sorting_in_place(nb.leave_one_out)}


def jackknife_from(nb, factor=lambda n: n - 1, sign=1):
    def jackknife(data, statistic):
        n, estimate, values = len(data), statistic(data), nb.leave_one_out(data, statistic)
        spread = values.var()
        return [estimate - sign * (n - 1) * (values.mean() - estimate), np.sqrt(factor(n) * spread)]

    return {"jackknife": jackknife}


def passes__q2_summaries__from_the_leave_one_out_values(nb, rng):
    return jackknife_from(nb)


def fails__q2_summaries__no_factor_of_n_minus_one(nb, rng):
    return jackknife_from(nb, factor=lambda n: 1)


def fails__q2_summaries__n_for_n_minus_one(nb, rng):
    return jackknife_from(nb, factor=lambda n: n)


def fails__q2_summaries__bias_added(nb, rng):
    return jackknife_from(nb, sign=-1)


def fails__q2_summaries__no_correction(nb, rng):
    return jackknife_from(nb, sign=0)


def fails__q2_summaries__the_library(nb, rng):
    def jackknife(data, statistic):
        result = rl.jackknife(data, statistic)
        return result.corrected, result.standard_error

    return {"jackknife": jackknife}


def fails__q2_summaries__cells_counted_for_rows(nb, rng):
    def pseudovalues(data, statistic):
        return data.size * statistic(data) - (data.size - 1) * nb.leave_one_out(data, statistic)

    return jackknife_from(nb) | {"pseudovalues": pseudovalues}


def passes__q3_gap__the_library(nb, rng):
    return {"ratio_interval": np.exp(tuple(rl.jackknife(nb.income, nb.mean_gap).interval()))}


def fails__q3_gap__normal_multiplier(nb, rng):
    return {"ratio_interval": np.exp(nb.gap_corrected + nb.gap_se * np.array([-1.96, 1.96]))}


def fails__q3_gap__centred_on_the_plain_estimate(nb, rng):
    return {"ratio_interval": nb.ratio_interval * np.exp(nb.gap_estimate - nb.gap_corrected)}


def fails__q3_gap__n_degrees_of_freedom(nb, rng):
    return {"ratio_interval": np.exp(stats.t.interval(0.95, 40, nb.gap_corrected, nb.gap_se))}


def fails__q3_gap__function_reads_the_incomes(nb, rng):
    return {"mean_gap": variants.fixed_argument(nb.mean_gap, 0, nb.income)}


def share_from(nb, arrange):
    def mended_share(food, income):
        table = arrange(np.c_[food, income])
        error = nb.jackknife(table, lambda t: t[:, 0].sum() / t[:, 1].sum())[1]
        return food.sum() / income.sum(), error

    return {"mended_share": mended_share, "share_se": mended_share(nb.food, nb.income)[1]}


def passes__q5_mend__rows_sorted_together(nb, rng):
    return share_from(nb, lambda table: table[table[:, 1].argsort()])


def fails__q5_mend__pairs_still_apart(nb, rng):
    return share_from(nb, lambda table: np.sort(table, axis=0))


def fails__q5_mend__still_no_factor(nb, rng):
    return {"mended_share": lambda *columns: np.divide(nb.mended_share(*columns), [1, 2])}


def fails__q5_mend__the_library(nb, rng):
    def mended_share(food, income):
        result = rl.jackknife((food, income), lambda a, b: a.sum() / b.sum(), paired=True)
        return result.estimate, result.standard_error

    return {"mended_share": mended_share}


def deleting(draw=lambda x, k, rng: rng.permutation(x)[:k], factor=lambda n, d: (n - d) / d):
    def delete_d_se(x, statistic, d, n_subsets, rng):
        values = [statistic(draw(x, len(x) - d, rng)) for _ in range(n_subsets)]
        return np.sqrt(factor(len(x), d)) * np.std(values, ddof=1)

    return delete_d_se


def passes__q7_delete_d__another_draw_and_divisor(nb, rng):
    error = variants.reseeded(deleting(lambda x, k, rng: x[rng.random(len(x)).argsort()[:k]]), rng)
    return {"delete_d_se": error, "median_se_many": error(nb.income, np.median, 15, 2000, rng)}


def fails__q7_delete_d__with_replacement(nb, rng):
    return {"delete_d_se": deleting(lambda x, k, rng: rng.choice(x, k))}


def fails__q7_delete_d__factor_upside_down(nb, rng):
    return {"delete_d_se": deleting(factor=lambda n, d: d / (n - d))}


def fails__q7_delete_d__no_factor(nb, rng):
    return {"median_se_many": nb.median_se_many * np.sqrt(15 / 25)}


def fails__q7_delete_d__number_of_subsets_ignored(nb, rng):
    return {"delete_d_se": variants.fixed_argument(nb.delete_d_se, 3, 2000)}


def fails__q7_delete_d__global_generator(nb, rng):
    return {"delete_d_se": variants.global_generator(nb.delete_d_se, rng)}


def fails__q7_delete_d__shuffled_in_place(nb, rng):
    def draw(x, size, rng):
        rng.shuffle(x)
        return x[:size]

    return {"delete_d_se": deleting(draw)}


def fails__q7_delete_d__every_subset_listed(nb, rng):
    def delete_d_se(x, statistic, d, n_subsets, rng):
        values = [statistic(np.array(kept)) for kept in itertools.combinations(x, len(x) - d)]
        return np.sqrt((len(x) - d) / d * np.var(values))

    return {"delete_d_se": delete_d_se}


def fails__q7_delete_d__the_library(nb, rng):
    def delete_d_se(x, statistic, d, n_subsets, rng):
        return rl.jackknife(x, statistic, delete=d, n_resamples=n_subsets, rng=rng).standard_error

    return {"delete_d_se": delete_d_se}


def passes__q7_delete_d__a_needless_call_on_all_the_data(nb, rng):
    def delete_d_se(x, statistic, d, n_subsets, rng):
        estimate = statistic(x)
        return nb.delete_d_se(x, lambda kept: statistic(kept) - estimate, d, n_subsets, rng)

    return {"delete_d_se": delete_d_se}


def passes__q9_species__one_year_at_a_time(nb, rng):
    totals = [nb.richness(np.vstack([nb.survey, year])) for year in nb.other_years]
    return {"new_actual": np.mean(totals) - nb.richness(nb.survey)}


def fails__q9_species__all_other_years_at_once(nb, rng):
    return {"new_actual": 40 - nb.richness(nb.survey)}


def fails__q9_species__function_reads_the_survey(nb, rng):
    return {"richness": variants.fixed_argument(nb.richness, 0, nb.survey)}


def fails__q1_leave_out__the_recipe(nb, rng):
    return {"leave_one_out": recipes.jackknife}


def fails__q2_summaries__the_recipe(nb, rng):
    def jackknife(data, statistic):
        estimate, values = statistic(data), nb.leave_one_out(data, statistic)
        return estimate - recipes.jackknife_bias(estimate, values), recipes.jackknife_se(values)

    return {"jackknife": jackknife}


def passes__q2_summaries__a_recipe_for_the_error_of_a_mean(nb, rng):
    def jackknife(data, statistic):
        pseudo = nb.pseudovalues(data, statistic)
        return pseudo.mean(), recipes.mean_se(pseudo)

    return {"jackknife": jackknife}


def fails__q5_mend__the_recipe(nb, rng):
    def mended_share(food, income):
        values = recipes.jackknife(np.c_[food, income], lambda t: t[:, 0].sum() / t[:, 1].sum())
        return food.sum() / income.sum(), recipes.jackknife_se(values)

    return {"mended_share": mended_share}


def fails__q7_delete_d__the_recipe(nb, rng):
    def delete_d_se(x, statistic, d, n_subsets, rng):
        values = recipes.monte_carlo_null(lambda r: statistic(r.permutation(x)[d:]), n_subsets, rng)
        return np.sqrt((len(x) - d) / d) * values.std()

    return {"delete_d_se": delete_d_se}
