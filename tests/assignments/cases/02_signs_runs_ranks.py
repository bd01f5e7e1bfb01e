"""Other answers to the assignment on signs, runs and ranks."""

import collections
import itertools

import numpy as np
import pandas as pd
from scipy import stats

import resamplelib as rl
from resamplelib import recipes
from tests.assignments import variants

PERSONAL = ["q4_sons", "q6_rank_sum", "q8_runs"]


def doubled(null, seen, strict=False, extra=1, most=1):
    null = np.asarray(null)
    k = min(np.sum(null > seen), np.sum(null < seen)) + (not strict) * np.sum(null == seen)
    return min(most, 2 * (k + extra) / (len(null) + extra))


def signs_from(size=np.count_nonzero, shift=0, most=1):
    def sign_p(d):
        k, n = np.sum(d > 0), size(d)
        return min(most, 2 * stats.binom.cdf(min(k, n - k) - shift, n, 0.5))

    return {"sign_p": sign_p}


def passes__q1_signs__binomial_distribution(nb, rng):
    return signs_from()


def fails__q1_signs__zeros_as_minuses(nb, rng):
    return signs_from(size=len)


def fails__q1_signs__strict_tail(nb, rng):
    return signs_from(shift=1)


def fails__q1_signs__above_one(nb, rng):
    return signs_from(most=2)


def fails__q1_signs__scipy(nb, rng):
    return {"sign_p": lambda d: stats.binomtest(np.sum(d > 0), np.sum(d != 0)).pvalue}


def fails__q1_signs__the_library(nb, rng):
    return {"sign_p": lambda d: rl.sign_test(d).pvalue}


def fails__q1_signs__input_changed(nb, rng):
    return {"sign_p": variants.sorting_in_place(nb.sign_p)}


def passes__q2_midranks__two_searches(nb, rng):
    def midranks(v):
        return [(sum(np.sort(v).searchsorted(x, s) for s in ("left", "right")) + 1) / 2 for x in v]

    return {"midranks": midranks}


def fails__q2_midranks__ties_broken_by_position(nb, rng):
    return {"midranks": lambda v: v.argsort().argsort() + 1}


def fails__q2_midranks__sorted(nb, rng):
    return {"midranks": lambda v: np.sort(nb.midranks(v))}


def fails__q2_midranks__scipy(nb, rng):
    return {"midranks": stats.rankdata}


def fails__q2_midranks__pandas(nb, rng):
    return {"midranks": lambda v: pd.Series(v).rank().to_numpy()}


def fails__q2_midranks__input_changed(nb, rng):
    return {"midranks": variants.sorting_in_place(nb.midranks)}


def signed_ranks_from(rank=lambda d: stats.rankdata(abs(d[d != 0])), strict=False):
    def signed_rank_p(d):
        ranks, ways = rank(d), collections.Counter({0: 1})
        for r in ranks.tolist():
            ways += {total + r: count for total, count in ways.items()}
        w = ranks[d[d != 0] > 0].sum()
        beyond = (sum(c for t, c in ways.items() if side * (t - w) > 0) for side in (1, -1))
        return min(1, 2 * (min(beyond) + (not strict) * ways[w]) / 2 ** len(ranks))

    return {"signed_rank_p": signed_rank_p}


def passes__q3_signed_ranks__counts_in_a_dictionary(nb, rng):
    return signed_ranks_from()


def fails__q3_signed_ranks__strict_tail(nb, rng):
    return signed_ranks_from(strict=True)


def fails__q3_signed_ranks__zeros_ranked(nb, rng):
    return signed_ranks_from(lambda d: stats.rankdata(abs(d))[d != 0])


def fails__q3_signed_ranks__halves_cut_off(nb, rng):
    return signed_ranks_from(lambda d: stats.rankdata(abs(d[d != 0])).astype(int))


def fails__q3_signed_ranks__the_library(nb, rng):
    return {"signed_rank_p": lambda d: rl.signed_rank_test(d, method="exact").pvalue}


def fails__q3_signed_ranks__input_changed(nb, rng):
    return {"signed_rank_p": variants.sorting_in_place(nb.signed_rank_p)}


def passes__q4_sons__scipy(nb, rng):
    return {"sons_w": stats.wilcoxon(nb.gains, alternative="greater", method="approx").statistic}


def fails__q4_sons__pairs_ignored(nb, rng):
    return {"sons_p_rank": stats.mannwhitneyu(nb.sons["son_in"], nb.sons["father_in"]).pvalue}


def fails__q4_sons__normal_approximation(nb, rng):
    return {"sons_p_rank": stats.wilcoxon(nb.gains, method="approx").pvalue}


def contests(x, y):
    return (np.sign(x[..., :, None] - y[..., None, :]) + 1).sum(axis=(-1, -2)) / 2


def shuffled(table, rng):
    return table[0][rng.random(table.shape).argsort(axis=1)]


def rank_sum_from(draw=shuffled, apart=False, statistic=contests, **rule):
    def rank_sum_p(x, y, n_shuffles, rng):
        table = np.tile(np.r_[y, x], (n_shuffles, 1))
        first = draw(table, rng)
        second = draw(table, rng) if apart else first
        null = statistic(first[:, len(y) :], second[:, : len(y)])
        return doubled(null, statistic(x, y), **rule)

    return rank_sum_p


def passes__q6_rank_sum__contests_counted_in_each_shuffle(nb, rng):
    test = variants.reseeded(rank_sum_from(), rng)
    return {"rank_sum_p": test, "strikes_p": test(nb.weak, nb.strong, 4999, rng)}


def fails__q6_rank_sum__a_shuffle_for_each_group(nb, rng):
    return {"rank_sum_p": rank_sum_from(apart=True)}


def fails__q6_rank_sum__with_replacement(nb, rng):
    return {"rank_sum_p": rank_sum_from(lambda t, rng: rng.choice(t[0], t.shape))}


def fails__q6_rank_sum__strict_tail(nb, rng):
    return {"rank_sum_p": rank_sum_from(strict=True)}


def fails__q6_rank_sum__values_for_ranks(nb, rng):
    return {"rank_sum_p": rank_sum_from(statistic=lambda x, y: x.sum(axis=-1))}


def fails__q6_rank_sum__groups_swapped(nb, rng):
    return {"weak_share": 1 - nb.weak_share, "recorded_gap": -nb.recorded_gap}


def fails__q6_rank_sum__no_plus_one(nb, rng):
    return {"rank_sum_p": rank_sum_from(extra=0)}


def fails__q6_rank_sum__above_one(nb, rng):
    return {"rank_sum_p": rank_sum_from(most=2)}


def fails__q6_rank_sum__number_of_shuffles_ignored(nb, rng):
    return {"rank_sum_p": variants.fixed_argument(nb.rank_sum_p, 2, 4999)}


def fails__q6_rank_sum__global_generator(nb, rng):
    return {"rank_sum_p": variants.global_generator(nb.rank_sum_p, rng)}


def fails__q6_rank_sum__contests_from_scipy(nb, rng):
    return {"pairs_won": lambda x, y: stats.mannwhitneyu(x, y).statistic}


def fails__q6_rank_sum__the_library(nb, rng):
    return {"rank_sum_p": lambda x, y, n, rng: rl.rank_sum_test(x, y, method="exact").pvalue}


def fails__q6_rank_sum__normal_approximation_for_the_strikes(nb, rng):
    # A p-value of exactly 1 could have come from shuffles too.
    return {"strikes_p": min(stats.mannwhitneyu(nb.weak, nb.strong).pvalue, 0.99999)}


def fails__q6_rank_sum__dealt_into_halves(nb, rng):
    def rank_sum_p(x, y, n_shuffles, rng):
        dealt, half = shuffled(np.tile(np.r_[x, y], (n_shuffles, 1)), rng), (len(x) + len(y)) // 2
        ranks = stats.rankdata(dealt, axis=1)[:, :half].sum(axis=1)
        return doubled(ranks, stats.rankdata(np.r_[x, y])[: len(x)].sum())

    return {"rank_sum_p": rank_sum_p}


def up_down_from(nb, draw=None, **rule):
    draw = draw or (lambda v, rng: nb.directions(rng.permutation(v)))

    def up_down_p(values, n_shuffles, rng):
        null = [nb.count_runs(draw(values, rng)) for _ in range(n_shuffles)]
        return doubled(null, nb.count_runs(nb.directions(values)), **rule)

    return up_down_p


def passes__q8_runs__sorted_keys(nb, rng):
    test = up_down_from(nb, lambda v, rng: nb.directions(v[rng.random(len(v)).argsort()]))
    return {"up_down_p": variants.reseeded(test, rng), "height_p": test(nb.heights, 1999, rng)}


def fails__q8_runs__directions_shuffled(nb, rng):
    return {"up_down_p": up_down_from(nb, lambda v, rng: rng.permutation(nb.directions(v)))}


def fails__q8_runs__with_replacement(nb, rng):
    return {"up_down_p": up_down_from(nb, lambda v, rng: nb.directions(rng.choice(v, len(v))))}


def fails__q8_runs__strict_tail(nb, rng):
    return {"up_down_p": up_down_from(nb, strict=True)}


def fails__q8_runs__no_plus_one(nb, rng):
    return {"up_down_p": up_down_from(nb, extra=0)}


def fails__q8_runs__above_one(nb, rng):
    return {"up_down_p": up_down_from(nb, most=2)}


def fails__q8_runs__number_of_shuffles_ignored(nb, rng):
    return {"up_down_p": variants.fixed_argument(nb.up_down_p, 1, 1999)}


def fails__q8_runs__global_generator(nb, rng):
    return {"up_down_p": variants.global_generator(nb.up_down_p, rng)}


def fails__q8_runs__shuffled_in_place(nb, rng):
    def up_down_p(values, n_shuffles, rng):
        p = nb.up_down_p(values, n_shuffles, rng)
        rng.shuffle(values)
        return p

    return {"up_down_p": up_down_p}


def fails__q8_runs__level_steps_kept(nb, rng):
    return {"directions": lambda values: np.sign(np.diff(values))}


def fails__q8_runs__level_steps_kept_in_the_shuffles(nb, rng):
    return {"up_down_p": up_down_from(nb, lambda v, rng: np.sign(np.diff(rng.permutation(v))))}


def fails__q8_runs__changes_for_runs(nb, rng):
    return {"count_runs": lambda symbols: np.count_nonzero(np.diff(symbols))}


def passes__q8_runs__lists_and_groupby(nb, rng):
    return {
        "directions": lambda v: [1 if b > a else -1 for a, b in itertools.pairwise(v) if a != b],
        "count_runs": lambda symbols: len(list(itertools.groupby(symbols))),
    }


def fails__q8_runs__the_library(nb, rng):
    def up_down_p(values, n_shuffles, rng):
        def runs(order):
            return nb.count_runs(nb.directions(order))

        options = {"method": "sampled", "n_resamples": n_shuffles, "rng": rng}
        return rl.order_test(values, runs, **options).pvalue

    return {"up_down_p": up_down_p}


def fails__q8_runs__normal_approximation_for_the_heights(nb, rng):
    z = (abs(nb.height_runs - 499 / 3) - 0.25) / np.sqrt((16 * 250 - 29) / 90)
    return {"height_p": 2 * stats.norm.sf(z)}


def fails__q1_signs__the_recipe(nb, rng):
    return {"sign_p": recipes.sign_test}


def fails__q3_signed_ranks__the_recipe(nb, rng):
    def sum_law(scores):
        return recipes.count_sums(scores, len(scores)).sum(axis=0) / 2 ** len(scores)

    return {"sum_law": sum_law}


def fails__q6_rank_sum__the_recipe(nb, rng):
    return {"rank_sum_p": lambda *given: recipes.two_sided_p(*recipes.rank_sum_test(*given))}


def fails__q8_runs__the_recipe(nb, rng):
    return {"count_runs": recipes.count_runs}


def passes__q8_runs__a_recipe_for_the_p_value(nb, rng):
    def up_down_p(values, n_shuffles, rng):
        orders = [values, *(rng.permutation(values) for _ in range(n_shuffles))]
        runs = np.array([nb.count_runs(nb.directions(order)) for order in orders])
        return recipes.two_sided_p(runs[0], runs[1:])

    return {"up_down_p": up_down_p}
