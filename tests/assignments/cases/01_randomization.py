"""Other answers to the randomization assignment."""

import itertools

import numpy as np
from scipy import stats

import resamplelib as rl
from resamplelib import recipes
from tests.assignments import variants

PERSONAL = ["q4_chicks", "q9_strata"]


def null_from(deal):
    def shuffle_null(x, y, statistic, n_shuffles, rng):
        pooled = np.concatenate([x, y])
        return np.array([statistic(*deal(pooled, len(x), rng)) for _ in range(n_shuffles)])

    return {"shuffle_null": shuffle_null}


def passes__q1_shuffle__chosen_positions_with_a_spawned_generator(nb, rng):
    def deal(pooled, n, rng):
        second = rng.choice(len(pooled), len(pooled) - n, replace=False)
        return np.delete(pooled, second), pooled[second]

    shuffle_null = variants.drawing_from(null_from(deal)["shuffle_null"], lambda g: g.spawn(1)[0])
    return {"shuffle_null": shuffle_null}


def passes__q1_shuffle__sorted_keys_into_a_list(nb, rng):
    def shuffle_null(x, y, statistic, n_shuffles, rng):
        table = np.r_[x, y][rng.random((n_shuffles, len(x) + len(y))).argsort(axis=1)]
        return [statistic(row[len(y) :], row[: len(y)]) for row in table]

    return {"shuffle_null": variants.reseeded(shuffle_null, rng)}


def fails__q1_shuffle__a_shuffle_for_each_group(nb, rng):
    return null_from(lambda v, n, rng: (rng.permutation(v)[:n], rng.permutation(v)[n:]))


def fails__q1_shuffle__with_replacement(nb, rng):
    return null_from(lambda v, n, rng: np.split(rng.choice(v, len(v)), [n]))


def fails__q1_shuffle__groups_never_mix(nb, rng):
    return null_from(lambda v, n, rng: (rng.permutation(v[:n]), rng.permutation(v[n:])))


def fails__q1_shuffle__rotation_for_a_shuffle(nb, rng):
    return null_from(lambda v, n, rng: np.split(np.roll(v, rng.integers(len(v))), [n]))


def fails__q1_shuffle__global_generator(nb, rng):
    return {"shuffle_null": variants.global_generator(nb.shuffle_null, rng)}


def fails__q1_shuffle__fixed_seed(nb, rng):
    return {"shuffle_null": variants.fixed_seed(nb.shuffle_null)}


def fails__q1_shuffle__dealt_into_the_inputs(nb, rng):
    def shuffle_null(x, y, statistic, n_shuffles, rng):
        null = []
        for _ in range(n_shuffles):
            x[:], y[:] = np.split(rng.permutation(np.r_[x, y]), [len(x)])
            null.append(statistic(x, y))
        return null

    return {"shuffle_null": shuffle_null}


def fails__q1_shuffle__the_library(nb, rng):
    def shuffle_null(x, y, statistic, n_shuffles, rng):
        options = {"method": "sampled", "n_resamples": n_shuffles, "rng": rng}
        return rl.permutation_test((x, y), statistic, **options).null_distribution

    return {"shuffle_null": shuffle_null}


def p_from(slack=1e-9, extra=1, two_sided=lambda up, down: min(1, 2 * up, 2 * down)):
    def sampled_p(observed, null, alternative):
        up, down = (
            (sum(sign * (value - observed) > -slack for value in null) + extra)
            / (len(null) + extra)
            for sign in (1, -1)
        )
        return {"greater": up, "less": down, "two-sided": two_sided(up, down)}[alternative]

    return {"sampled_p": sampled_p}


def passes__q2_p_value__plain_python(nb, rng):
    return p_from()


def fails__q2_p_value__strict_tail(nb, rng):
    return p_from(slack=0)


def fails__q2_p_value__no_room_for_rounding(nb, rng):
    return p_from(slack=1e-300)


def fails__q2_p_value__no_plus_one(nb, rng):
    return p_from(extra=0)


def fails__q2_p_value__twice_the_upper_tail(nb, rng):
    return p_from(two_sided=lambda up, down: min(1, 2 * up))


def fails__q2_p_value__above_one(nb, rng):
    return p_from(two_sided=lambda up, down: 2 * min(up, down))


def p_with_ties(tied):
    def sampled_p(observed, null, alternative):
        return p_from()["sampled_p"](
            observed, np.where(tied(null, observed), observed, null), alternative
        )

    return {"sampled_p": sampled_p}


def passes__q2_p_value__isclose_with_no_relative_tolerance(nb, rng):
    return p_with_ties(lambda null, observed: np.isclose(null, observed, rtol=0, atol=1e-9))


def passes__q2_p_value__rounded_to_nine_places(nb, rng):
    exact = p_from(slack=1e-300)["sampled_p"]
    return {"sampled_p": lambda seen, null, side: exact(np.round(seen, 9), null.round(9), side)}


def fails__q2_p_value__tolerance_too_wide(nb, rng):
    return p_with_ties(np.isclose)


def fails__q2_p_value__two_sided_from_one_tail_and_its_complement(nb, rng):
    def sampled_p(observed, null, alternative):
        if alternative != "two-sided":
            return nb.sampled_p(observed, null, alternative)
        k = np.sum(null >= observed - 1e-9)
        return min(1, 2 * (min(k, len(null) - k) + 1) / (len(null) + 1))

    return {"sampled_p": sampled_p}


def fails__q2_p_value__the_library(nb, rng):
    def sampled_p(observed, null, alternative):
        null = np.where(abs(null - observed) <= 1e-9, observed, null)
        return rl.p_value(observed, null, alternative=alternative)

    return {"sampled_p": sampled_p}


def passes__q3_exact__second_group_chosen(nb, rng):
    def exact_null(x, y, statistic):
        pooled = np.r_[y, x]
        choices = map(list, itertools.combinations(range(len(pooled)), len(y)))
        return [statistic(np.delete(pooled, chosen), pooled[chosen]) for chosen in choices]

    return {"exact_null": exact_null}


def fails__q3_exact__values_for_positions(nb, rng):
    def exact_null(x, y, statistic):
        pooled = np.r_[x, y]
        choices = map(np.array, itertools.combinations(pooled, len(x)))
        return [statistic(first, pooled[~np.isin(pooled, first)]) for first in choices]

    return {"exact_null": exact_null}


def fails__q3_exact__scipy(nb, rng):
    def exact_null(x, y, statistic):
        return stats.permutation_test((x, y), statistic, n_resamples=np.inf).null_distribution

    return {"exact_null": exact_null}


def fails__q3_exact__smaller_group_first(nb, rng):
    return {"exact_null": lambda x, y, f: nb.exact_null(*sorted([x, y], key=len), f)}


def scipy_p(x, y, rng, n_resamples, alternative):
    def difference(a, b, axis):
        return a.mean(axis) - b.mean(axis)

    return stats.permutation_test(
        (x, y), difference, n_resamples=n_resamples, alternative=alternative, random_state=rng
    ).pvalue


def passes__q4_chicks__scipy_and_another_seed(nb, rng):
    null = nb.shuffle_null(nb.casein, nb.soybean, lambda a, b: a.sum(), 9999, rng)
    return {
        "chick_p_exact": scipy_p(nb.casein, nb.soybean, rng, np.inf, "greater"),
        "chick_p_sampled": np.mean(null >= nb.casein.sum()),
    }


def fails__q4_chicks__strict_tail(nb, rng):
    return {"chick_p_exact": np.mean(nb.every_split > nb.chick_difference + 1e-9)}


def fails__q4_chicks__plus_one_on_an_exact_count(nb, rng):
    return {"chick_p_exact": nb.sampled_p(nb.chick_difference, nb.every_split, "greater")}


def fails__q4_chicks__wrong_tail(nb, rng):
    return {"chick_p_sampled": nb.sampled_p(nb.chick_difference, nb.some_splits, "less")}


def fails__q4_chicks__exact_p_copied(nb, rng):
    # One exact count in 65 is also a whole number of 9,999ths, so step aside from those.
    count = round(nb.chick_p_exact * 6435)
    return {"chick_p_sampled": (count + (count % 65 == 0 or count % 1287 == 0)) / 6435}


def fails__q4_chicks__t_test_for_the_shuffles(nb, rng):
    return {"chick_p_sampled": stats.ttest_ind(nb.casein, nb.soybean, alternative="greater").pvalue}


def rate_from(deal=lambda v, rng: rng.permutation(v), size=lambda x, y: len(x), level=0.05):
    def false_alarm_rate(test, x, y, n_trials, rng):
        deals = (np.split(deal(np.r_[x, y], rng), [size(x, y)]) for _ in range(n_trials))
        return sum(test(a, b, rng) <= level for a, b in deals) / n_trials

    return false_alarm_rate


def passes__q6_false_alarms__own_loop_and_another_seed(nb, rng):
    rate = variants.reseeded(rate_from(), rng)
    quick_rate = rate(nb.quick_test, nb.casein, nb.soybean, 1000, rng)
    return {"false_alarm_rate": rate, "quick_rate": quick_rate}


def fails__q6_false_alarms__no_new_deal(nb, rng):
    return {"false_alarm_rate": rate_from(lambda pooled, rng: pooled)}


def fails__q6_false_alarms__with_replacement(nb, rng):
    return {"false_alarm_rate": rate_from(lambda pooled, rng: rng.choice(pooled, len(pooled)))}


def fails__q6_false_alarms__nominal_rate(nb, rng):
    return {"quick_rate": 0.05}


def fails__q6_false_alarms__strictly_below_the_level(nb, rng):
    return {"false_alarm_rate": rate_from(level=0.05 - 1e-12)}


def fails__q6_false_alarms__dealt_into_halves(nb, rng):
    return {"false_alarm_rate": rate_from(size=lambda x, y: (len(x) + len(y)) // 2)}


def fails__q6_false_alarms__number_of_trials_ignored(nb, rng):
    return {"false_alarm_rate": variants.fixed_argument(nb.false_alarm_rate, 3, 1000)}


def fails__q6_false_alarms__global_generator(nb, rng):
    return {"false_alarm_rate": variants.global_generator(nb.false_alarm_rate, rng)}


def mended_but(nb, rng, one_shuffle=True, p=None):
    def mended_test(x, y, rng, n_shuffles=199):
        keys = rng.random((2, n_shuffles, len(x) + len(y)))
        a, b = np.r_[x, y][keys.argsort(axis=2)]
        null = a[:, : len(x)].mean(axis=1) - (a if one_shuffle else b)[:, len(x) :].mean(axis=1)
        return (p or nb.sampled_p)(x.mean() - y.mean(), null, "two-sided")

    return {"mended_test": variants.reseeded(mended_test, rng)}


def passes__q7_mend__sorted_keys(nb, rng):
    answers = mended_but(nb, rng)
    rate = nb.false_alarm_rate(answers["mended_test"], nb.casein, nb.soybean, 1000, rng)
    return answers | {"mended_rate": rate}


def fails__q7_mend__still_a_shuffle_for_each_group(nb, rng):
    return mended_but(nb, rng, one_shuffle=False)


def fails__q7_mend__still_a_strict_tail(nb, rng):
    return mended_but(nb, rng, p=p_from(slack=-1e-9)["sampled_p"])


def fails__q7_mend__still_one_sided(nb, rng):
    return mended_but(nb, rng, p=p_from(two_sided=min)["sampled_p"])


def fails__q7_mend__still_no_plus_one(nb, rng):
    return mended_but(nb, rng, p=p_from(extra=0)["sampled_p"])


def fails__q7_mend__above_one(nb, rng):
    return mended_but(nb, rng, p=p_from(two_sided=lambda *tails: 2 * min(tails))["sampled_p"])


def fails__q7_mend__no_room_for_rounding(nb, rng):
    return mended_but(nb, rng, p=p_from(slack=1e-300)["sampled_p"])


def fails__q7_mend__the_library(nb, rng):
    def mended_test(x, y, rng, n_shuffles=199):
        return rl.permutation_test((x, y), method="sampled", n_resamples=n_shuffles, rng=rng).pvalue

    return {"mended_test": mended_test}


def fails__q7_mend__rate_of_the_faulty_test(nb, rng):
    return {"mended_rate": nb.quick_rate}


def fails__q7_mend__fixed_seed(nb, rng):
    return {"mended_test": variants.fixed_seed(nb.mended_test)}


def strata_from(shuffle):
    def stratified_null(values, in_first, strata, n_shuffles, rng):
        members = [np.flatnonzero(strata == label) for label in set(strata)]
        members.sort(key=lambda rows: rows[0])
        null = []
        for _ in range(n_shuffles):
            dealt = values.copy()
            for number, rows in enumerate(members):
                dealt[rows] = shuffle(values[rows], number, rng)
            null.append(dealt[in_first].mean() - dealt[~in_first].mean())
        return np.array(null)

    return stratified_null


def passes__q9_strata__loop_and_another_seed(nb, rng):
    stratified_null = variants.reseeded(strata_from(lambda v, _, rng: rng.permutation(v)), rng)
    null = stratified_null(nb.mass, nb.on_biscoe, nb.sex, 4999, rng)
    return {
        "stratified_null": stratified_null,
        "island_p_plain": scipy_p(
            nb.mass[nb.on_biscoe], nb.mass[~nb.on_biscoe], rng, 4999, "two-sided"
        ),
        "island_p_stratified": nb.sampled_p(nb.island_difference, null, "two-sided"),
    }


def passes__q9_strata__values_shuffled_where_they_lie(nb, rng):
    def stratified_null(values, in_first, strata, n_shuffles, rng):
        null = nb.stratified_null(values, in_first, strata, n_shuffles, rng)
        for label in np.unique(strata):
            values[strata == label] = rng.permutation(values[strata == label])
        return null

    return {"stratified_null": stratified_null}


def fails__q9_strata__with_replacement(nb, rng):
    return {"stratified_null": strata_from(lambda v, _, rng: rng.choice(v, len(v)))}


def fails__q9_strata__first_stratum_only(nb, rng):
    return {"stratified_null": strata_from(lambda v, k, rng: v if k else rng.permutation(v))}


def fails__q9_strata__p_values_swapped(nb, rng):
    return {"island_p_plain": nb.island_p_stratified, "island_p_stratified": nb.island_p_plain}


def fails__q9_strata__global_generator(nb, rng):
    return {"stratified_null": variants.global_generator(nb.stratified_null, rng)}


def fails__q9_strata__groups_taken_to_be_equal(nb, rng):
    def stratified_null(values, in_first, strata, n_shuffles, rng):
        n, m = in_first.sum(), (~in_first).sum()
        null = nb.stratified_null(values, in_first, strata, n_shuffles, rng)
        first_total = (null + values.sum() / m) / (1 / n + 1 / m)
        return (2 * first_total - values.sum()) / n

    return {"stratified_null": stratified_null}


def fails__q9_strata__t_test_for_the_plain_shuffles(nb, rng):
    return {"island_p_plain": stats.ttest_ind(nb.mass[nb.on_biscoe], nb.mass[~nb.on_biscoe]).pvalue}


def fails__q9_strata__the_library(nb, rng):
    def stratified_null(values, in_first, strata, n_shuffles, rng):
        groups, labels = ((v[in_first], v[~in_first]) for v in (values, strata))
        options = {"method": "sampled", "n_resamples": n_shuffles, "rng": rng}
        return rl.permutation_test(groups, strata=labels, **options).null_distribution

    return {"stratified_null": stratified_null}


def fails__q1_shuffle__the_recipe(nb, rng):
    return {"shuffle_null": lambda *arguments: recipes.randomization_test(*arguments)[1]}


def fails__q2_p_value__the_recipe(nb, rng):
    def sampled_p(observed, null, alternative):
        p = {"greater": recipes.upper_p, "less": recipes.lower_p, "two-sided": recipes.two_sided_p}
        return p[alternative](observed, np.where(abs(null - observed) <= 1e-9, observed, null))

    return {"sampled_p": sampled_p}


def fails__q6_false_alarms__the_recipe(nb, rng):
    def false_alarm_rate(test, x, y, n_trials, rng):
        _, p_values = recipes.randomization_test(x, y, lambda a, b: test(a, b, rng), n_trials, rng)
        return np.mean(p_values <= 0.05)

    return {"false_alarm_rate": false_alarm_rate}


def fails__q7_mend__the_recipe(nb, rng):
    def mended_test(x, y, rng, n_shuffles=199):
        observed, null = recipes.randomization_test(x, y, nb.mean_difference, n_shuffles, rng)
        return nb.sampled_p(observed, null, "two-sided")

    return {"mended_test": mended_test}


def passes__q7_mend__recipes_for_the_statistic_and_the_p_value(nb, rng):
    def mended_test(x, y, rng, n_shuffles=199):
        null = nb.shuffle_null(x, y, recipes.mean_difference, n_shuffles, rng)
        return recipes.two_sided_p(recipes.mean_difference(x, y).round(9), null.round(9))

    return {"mended_test": mended_test}


def fails__q9_strata__the_recipe(nb, rng):
    def stratified_null(values, in_first, strata, n_shuffles, rng):
        masks = [strata == label for label in np.unique(strata)]
        blocks = [(values[mask & in_first], values[mask & ~in_first]) for mask in masks]
        n1, n2 = in_first.sum(), (~in_first).sum()
        return recipes.block_test(blocks, lambda a, b: sum(a) / n1 - sum(b) / n2, n_shuffles, rng)[
            1
        ]

    return {"stratified_null": stratified_null}
