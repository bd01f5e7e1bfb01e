"""Other answers to the assignment on failures and dependent data."""

import numpy as np
from scipy import stats

import resamplelib as rl
from resamplelib import recipes

PERSONAL = ["q1_maximum", "q2_pivot", "q4_families", "q7_series"]


def maximum_from(maxima):
    return {
        "stuck_share": np.mean(maxima == maxima.max()),
        "plain_interval": np.quantile(maxima, [0.025, 0.975], method="nearest"),
    }


def passes__q1_maximum__the_library(nb, rng):
    return maximum_from(rl.bootstrap(nb.serials, np.max, n_resamples=4000, rng=rng).replicates)


def fails__q1_maximum__no_replacement(nb, rng):
    return maximum_from(rng.permuted(np.tile(nb.serials, (4000, 1)), axis=1).max(axis=1))


def fails__q1_maximum__the_limit_for_the_chance(nb, rng):
    return {"stuck_chance": 1 - np.exp(-1)}


def fails__q1_maximum__the_chance_for_the_share(nb, rng):
    return {"stuck_share": nb.stuck_chance}


def fails__q1_maximum__999_resamples(nb, rng):
    return maximum_from(rng.choice(nb.serials, (999, 20)).max(axis=1))


def fails__q1_maximum__five_per_cent_in_each_tail(nb, rng):
    return {"plain_interval": np.quantile(nb.maxima, [0.05, 0.95])}


def ends_from(draw, own_range=True):
    def end_interval(x, n_simulations, rng):
        table = draw(x, (len(x), n_simulations), rng)
        scale = np.ptp(table, axis=0).clip(1e-9) if own_range else np.ptp(x)
        pivots = (max(x) - table.max(axis=0)) / scale
        return np.quantile(max(x) + pivots * np.ptp(x), [0.025, 0.975], method="weibull")

    return end_interval


def fitted(x, shape, rng):
    return rng.uniform(min(x), max(x), shape)


def passes__q2_pivot__simulated_from_the_fitted_ends(nb, rng):
    interval = ends_from(fitted)
    return {"end_interval": interval, "last_interval": interval(nb.serials, 4000, rng)}


def fails__q2_pivot__data_resampled(nb, rng):
    return {"end_interval": ends_from(lambda x, shape, rng: rng.choice(x, shape))}


def fails__q2_pivot__one_range_for_all(nb, rng):
    return {"end_interval": ends_from(fitted, own_range=False)}


def fails__q2_pivot__a_formula_for_the_simulation(nb, rng):
    def end_interval(x, n_simulations, rng):
        return x.max() + np.ptp(x) * (np.array([0.975, 0.025]) ** (1 / (1 - len(x))) - 1)

    return {"end_interval": end_interval}


def fails__q2_pivot__always_4000_simulations(nb, rng):
    return {"end_interval": lambda x, _, rng: nb.end_interval(x, 4000, rng)}


def fails__q2_pivot__the_notebooks_generator(nb, rng):
    return {"end_interval": lambda x, count, _: nb.end_interval(x, count, rng)}


def fails__q2_pivot__data_sorted_in_place(nb, rng):
    def end_interval(x, n_simulations, rng):
        x.sort()
        return nb.end_interval(x, n_simulations, rng)

    return {"end_interval": end_interval}


def clusters_from(weigh=lambda times, again, in_first, codes: times[:, codes]):
    """A cluster bootstrap in which `weigh` says how much each row counts in each resample."""

    def cluster_se(values, in_first, labels, n_resamples, rng):
        names, codes = np.unique(labels, return_inverse=True)
        drawn = rng.integers(len(names), size=(2 * n_resamples, len(names)))
        times = np.array([np.bincount(row, minlength=len(names)) for row in drawn])
        weights = weigh(*np.split(times, 2), in_first, codes)
        a, b = (
            weights[:, k] @ values[k] / weights[:, k].sum(axis=1) for k in (in_first, ~in_first)
        )
        return np.std(a - b)

    return {"cluster_se": cluster_se}


def passes__q4_families__another_way_to_draw(nb, rng):
    cluster_se = clusters_from()["cluster_se"]
    sexes = nb.height[nb.is_son], nb.height[~nb.is_son]
    means = [rng.choice(x, (2000, len(x))).mean(axis=1) for x in sexes]
    return {
        "cluster_se": cluster_se,
        "family_se": cluster_se(nb.height, nb.is_son, nb.family, 2000, rng),
        "child_se": np.std(means[0] - means[1]),
    }


def fails__q4_families__still_two_stages(nb, rng):
    return {
        "cluster_se": lambda *arguments: nb.draft_se(
            *arguments[:3], min(arguments[3], 300), arguments[4]
        )
    }


def fails__q4_families__repeats_lost(nb, rng):
    return clusters_from(lambda times, again, in_first, codes: times[:, codes] > 0)


def fails__q4_families__every_family_given_one_weight(nb, rng):
    return clusters_from(lambda times, _, __, codes: (times / np.bincount(codes))[:, codes])


def fails__q4_families__a_draw_for_each_sex(nb, rng):
    return clusters_from(lambda a, b, first, codes: np.where(first, a[:, codes], b[:, codes]))


def fails__q4_families__families_ignored(nb, rng):
    return {
        "cluster_se": lambda x, first, _, *rest: nb.cluster_se(x, first, np.arange(len(x)), *rest)
    }


def gap_of(values, in_first, rows):
    return values[rows][in_first[rows]].mean() - values[rows][~in_first[rows]].mean()


def passes__q4_families__a_loop_and_a_child_generator(nb, rng):
    def cluster_se(values, in_first, labels, n_resamples, rng):
        clusters = [np.flatnonzero(labels == label) for label in set(labels)]
        drawn = rng.spawn(1)[0].integers(len(clusters), size=(n_resamples, len(clusters)))
        resamples = (np.concatenate([clusters[g] for g in row]) for row in drawn)
        return np.std([gap_of(values, in_first, rows) for rows in resamples], ddof=1)

    return {"cluster_se": cluster_se}


def fails__q4_families__the_library(nb, rng):
    def cluster_se(values, in_first, labels, n_resamples, rng):
        return rl.bootstrap(
            np.arange(len(values)),
            lambda rows: gap_of(values, in_first, rows.astype(int)),
            scheme=rl.schemes.Cluster(labels),
            n_resamples=n_resamples,
            rng=rng,
        ).standard_error

    return {"cluster_se": cluster_se}


def fails__q4_families__scipy(nb, rng):
    def cluster_se(values, in_first, labels, n_resamples, rng):
        codes = np.unique(labels, return_inverse=True)[1]
        parts = values * in_first, in_first, values * ~in_first, ~in_first
        return stats.bootstrap(
            [np.bincount(codes, part) for part in parts],
            lambda a, m, b, n, axis: a.sum(axis) / m.sum(axis) - b.sum(axis) / n.sum(axis),
            paired=True,
            n_resamples=n_resamples,
            method="percentile",
            random_state=rng,
        ).standard_error

    return {"cluster_se": cluster_se}


def fails__q4_families__a_formula_for_the_resampling(nb, rng):
    def cluster_se(values, in_first, labels, n_resamples, rng):
        a, b = ((values - values[k].mean()) * k / k.sum() for k in (in_first, ~in_first))
        return np.linalg.norm(np.bincount(labels, a - b))

    return {"cluster_se": cluster_se}


def fails__q4_families__always_2000_resamples(nb, rng):
    return {"cluster_se": lambda x, first, unit, _, rng: nb.cluster_se(x, first, unit, 2000, rng)}


def fails__q4_families__the_notebooks_generator(nb, rng):
    return {"cluster_se": lambda *arguments: nb.cluster_se(*arguments[:4], rng)}


def fails__q4_families__one_error_for_both(nb, rng):
    return {"child_se": nb.family_se}


def fails__q4_families__a_formula_for_the_children(nb, rng):
    return {"child_se": np.hypot(*(stats.sem(nb.height[k]) for k in (nb.is_son, ~nb.is_son)))}


def blocks_from(starts):
    def block_rows(n, length, rng):
        return [(start + k) % n for start in starts(n, length, rng) for k in range(length)][:n]

    return {"block_rows": block_rows}


def passes__q6_blocks__spare_blocks_in_a_list(nb, rng):
    return blocks_from(lambda n, length, rng: rng.integers(n, size=n))


def fails__q6_blocks__no_wrapping(nb, rng):
    return blocks_from(lambda n, length, rng: rng.integers(n - length + 1, size=n))


def fails__q6_blocks__no_replacement(nb, rng):
    return blocks_from(lambda n, length, rng: rng.permutation(n))


def fails__q6_blocks__last_block_missing(nb, rng):
    return blocks_from(lambda n, length, rng: rng.integers(n, size=n // length))


def fails__q6_blocks__the_library(nb, rng):
    return {"block_rows": lambda n, k, rng: rl.schemes.CircularBlock(k).indices(n, 1, rng)[0]}


def fails__q6_blocks__the_notebooks_generator(nb, rng):
    return {"block_rows": lambda n, length, _: nb.block_rows(n, length, rng)}


def fails__q6_blocks__positions_that_cannot_index(nb, rng):
    return {"block_rows": lambda *arguments: nb.block_rows(*arguments).astype(float)}


def fails__q6_blocks__filled_up_from_the_first_block(nb, rng):
    return blocks_from(lambda n, length, rng: np.tile(rng.integers(n, size=n // length), 2))


def passes__q7_series__numbers_from_the_library(nb, rng):
    changes, spots = ([library_se(x, k, 2000, rng) for k in (1, 6)] for x in (nb.changes, nb.spots))
    return {"changes_se": changes, "spots_se": spots}


def fails__q7_series__blocks_ignored(nb, rng):
    return {"changes_se": [nb.changes_se[0]] * 2, "spots_se": [nb.spots_se[0]] * 2}


def fails__q7_series__series_sorted_first(nb, rng):
    return {"changes_se": [nb.changes_se[0], nb.block_se(np.sort(nb.changes), 6, 2000, rng)]}


def library_se(series, length, n_resamples, rng):
    scheme = rl.schemes.CircularBlock(length)
    mean = rl.statistics.mean
    return rl.bootstrap(
        series, mean, scheme=scheme, n_resamples=n_resamples, rng=rng
    ).standard_error


def fails__q7_series__the_library(nb, rng):
    return {"block_se": library_se}


def se_from(starts, cut=True):
    def block_se(series, length, n_resamples, rng):
        n = len(series)
        first = rng.choice(starts(n, length), (n_resamples, -(-n // length), 1))
        rows = (first + np.arange(length)).reshape(n_resamples, -1) % n
        return series[rows[:, :n] if cut else rows].mean(axis=1).std()

    return {"block_se": block_se}


def passes__q7_series__all_the_resamples_at_once(nb, rng):
    return se_from(lambda n, length: n)


def fails__q7_series__no_wrapping(nb, rng):
    return se_from(lambda n, length: n - length + 1)


def fails__q7_series__blocks_that_never_overlap(nb, rng):
    return se_from(lambda n, length: np.arange(0, n, length))


def fails__q7_series__last_block_not_cut(nb, rng):
    return se_from(lambda n, length: n, cut=False)


def fails__q7_series__a_formula_for_the_resampling(nb, rng):
    def block_se(series, length, n_resamples, rng):
        blocks = np.mean([np.roll(series, shift) for shift in range(length)], axis=0)
        return blocks.std() * np.sqrt(length / len(series))

    return {"block_se": block_se}


def fails__q7_series__always_2000_resamples(nb, rng):
    right = se_from(lambda n, length: n)["block_se"]
    return {"block_se": lambda series, length, _, rng: right(series, length, 2000, rng)}


def fails__q7_series__always_blocks_of_six(nb, rng):
    right = se_from(lambda n, length: n)["block_se"]
    return {"block_se": lambda series, _, *rest: right(series, 6, *rest)}


def fails__q7_series__the_notebooks_generator(nb, rng):
    right = se_from(lambda n, length: n)["block_se"]
    return {"block_se": lambda *arguments: right(*arguments[:3], rng)}


def fails__q7_series__a_formula_for_blocks_of_one(nb, rng):
    return {"spots_se": [stats.sem(nb.spots), nb.spots_se[1]]}


def end_interval_by(simulate):
    def gap(values):
        return (1 - values.max()) / np.ptp(values)

    def end_interval(x, n_simulations, rng):
        gaps = simulate(lambda rng: gap(rng.random(len(x))), n_simulations, rng)
        return x.max() + np.ptp(x) * recipes.percentile_interval(gaps)

    return {"end_interval": end_interval}


def fails__q2_pivot__the_recipe(nb, rng):
    return end_interval_by(recipes.monte_carlo_null)


def passes__q2_pivot__a_recipe_for_the_quantiles(nb, rng):
    return end_interval_by(lambda draw, count, rng: [draw(rng) for _ in range(count)])


def fails__q4_families__the_recipe(nb, rng):
    def cluster_se(values, in_first, labels, n_resamples, rng):
        def gap(rows):
            return values[rows[in_first[rows]]].mean() - values[rows[~in_first[rows]]].mean()

        rows = np.arange(len(values))
        return recipes.cluster_bootstrap(rows, labels, gap, n_resamples, rng).std(ddof=1)

    return {"cluster_se": cluster_se}


def fails__q6_blocks__the_recipe(nb, rng):
    def block_rows(n, length, rng):
        seen = []
        recipes.block_bootstrap(np.arange(n), length, lambda rows: seen.append(rows) or 0, 1, rng)
        return seen[0]

    return {"block_rows": block_rows}


def fails__q7_series__the_recipe(nb, rng):
    def block_se(series, length, n_resamples, rng):
        return recipes.block_bootstrap(series, length, np.mean, n_resamples, rng).std(ddof=1)

    return {"block_se": block_se}
