"""Every exact test against a plain listing of its arrangements, in fractions.

The listings share no code with the library. Each puts the data's own arrangement first, and stands
in for a statistic that has a square root by its signed square.
"""

import math
from bisect import bisect_left, bisect_right
from fractions import Fraction
from functools import cache, partial
from itertools import groupby, permutations, product
from statistics import median

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import resamplelib as rl

pytestmark = pytest.mark.filterwarnings("ignore::resamplelib.ResamplingWarning")

RULES = {
    "greater": {"alternative": "greater"},
    "less": {"alternative": "less"},
    "doubled": {"two_sided": "doubled"},
    "absolute": {"two_sided": "absolute"},
}
UPPER_TAIL = {"greater": {}}
STEPS = [Fraction(1), Fraction(1, 10), Fraction(7, 100), Fraction(1, 3)]
LEVELS = [0, 0, Fraction(366, 10), -1000, 10**6 + Fraction(3, 10)]
FAR = [*LEVELS, 10**9, -(10**12)]  # for statistics whose distinct values lie well apart
STRATA = {  # their sizes, for two groups and for three
    2: [(2, 3), (3, 3), (4, 2), (3, 5), (2, 2, 3), (3, 3, 3), (4, 3, 1), (2,), (5,), (8,)],
    3: [(3, 3), (4, 2), (3, 4), (3, 2, 2), (2, 2, 2), (4, 1), (4,), (6,)],
}


def examples(count):
    return settings(max_examples=count, derandomize=True, deadline=None)


# Designs


@st.composite
def columns(draw, strata, levels=LEVELS):
    """Draw a value for each of these labels: its stratum's level, plus a few steps."""
    step, reach = draw(st.sampled_from(STEPS)), draw(st.sampled_from([7, 2]))
    level = {label: draw(st.sampled_from(levels)) for label in sorted(set(strata))}
    return [level[label] + step * draw(st.integers(-reach, reach)) for label in strata]


@st.composite
def designs(draw, n_groups, levels=LEVELS):
    """Draw the values, groups and strata of a few rows, in the order of their groups."""
    sizes = draw(st.sampled_from(STRATA[n_groups]))
    strata = [label for label, size in enumerate(sizes) for _ in range(size)]
    groups = [*range(n_groups), *(draw(st.integers(0, n_groups - 1)) for _ in strata[n_groups:])]
    groups, strata = zip(*sorted(zip(groups, strata, strict=True)), strict=True)
    return draw(columns(strata, levels)), groups, strata


@st.composite
def pairs(draw):
    """Draw x, y and a centre, and return their differences too."""
    n, step = draw(st.integers(1, 7)), draw(st.sampled_from(STEPS))
    y, center = draw(columns(range(n), FAR)), step * draw(st.integers(-2, 2))
    differences = [step * draw(st.integers(-4, 4)) for _ in y]
    x = [b + center + d for b, d in zip(y, differences, strict=True)]
    return (floats(x), floats(y), float(center)), differences


def floats(values):
    return np.array(values, dtype=float)


def split(values, groups):
    return [[v for v, g in zip(values, groups, strict=True) if g == k] for k in sorted(set(groups))]


def call(test, values, groups, strata):
    """Give a test its samples, and its strata unless there is only one."""
    samples = [floats(sample) for sample in split(values, groups)]
    return partial(test, *samples, strata=list(strata) if any(strata) else None)


def permutation_test(*samples, **options):
    return rl.permutation_test(samples, **options)


# Listings


@cache
def orders(items):
    """List the distinct orders of some items."""
    if not items:
        return [()]
    rests = {item: items[: items.index(item)] + items[items.index(item) + 1 :] for item in items}
    return [(item, *order) for item, rest in rests.items() for order in orders(rest)]


def shuffles(items, strata):
    """List the distinct orders in which every item stays within its stratum."""
    for choice in product(*(orders(tuple(some)) for some in split(items, strata))):
        decks = dict(zip(sorted(set(strata)), map(iter, choice), strict=True))
        yield [next(decks[label]) for label in strata]


def flips(values):
    return [list(each) for each in product(*((value, -value) for value in values))]


# Statistics


def mean(values):
    return Fraction(sum(values), len(values))


def dot(a, b):
    return sum(u * v for u, v in zip(a, b, strict=True))


def centered(values, strata=None):
    strata = strata or [0] * len(values)
    means = dict(zip(sorted(set(strata)), map(mean, split(values, strata)), strict=True))
    return [value - means[label] for value, label in zip(values, strata, strict=True)]


def over(top, bottom):
    """Divide, with 0 for 0 / 0."""
    return Fraction(top, bottom) if bottom else top and math.copysign(math.inf, top)


def signed_square(value):
    return value * abs(value)


def midrank(value, among):
    return sum(v < value for v in among) + Fraction(among.count(value) + 1, 2)


def residuals(y, basis):
    for column in basis:
        slope = Fraction(dot(y, column), dot(column, column))
        y = [v - slope * c for v, c in zip(y, column, strict=True)]
    return y


def orthogonal(vectors, to=()):
    """Return a basis, by Gram and Schmidt's method, of what some vectors add to another basis."""
    basis = []
    for vector in vectors:
        if any(rest := residuals(vector, [*to, *basis])):
            basis.append(rest)
    return basis


def f_ratio(y, added, others):
    null = residuals(y, others)
    between = sum(Fraction(dot(null, a) ** 2, dot(a, a)) for a in added)
    left = len(y) - len(added) - len(others)
    return over(between * left, (dot(null, null) - between) * len(added))


def rank_sums(values, groups, strata):
    """List each group's sum of ranks within strata, each over its stratum's size plus 1."""
    among = dict(zip(sorted(set(strata)), split(values, strata), strict=True))
    scores = [
        midrank(value, among[label]) / (len(among[label]) + 1)
        for value, label in zip(values, strata, strict=True)
    ]
    return [list(map(sum, split(scores, dealt))) for dealt in shuffles(groups, strata)]


def distances(rows):
    """Return each row's squared Mahalanobis distance from the mean of them all."""
    basis = orthogonal(centered(column) for column in zip(*rows, strict=True))
    shares = [[v * v / total for v in b] for b in basis for total in [dot(b, b)]]
    return [len(rows) * sum(share[i] for share in shares) for i in range(len(rows))]


def t_squared(x, y=None):
    samples = [x] if y is None else [x, y]
    error = sum(dot(d, d) / (len(d) * (len(d) - 1)) for d in map(centered, samples))
    return over(signed_square(mean(x) - (mean(y) if y else 0)), error)


# Comparisons


def counter(null, rule, center):
    """Make the map from a value to the number in `null` that are at least as extreme."""
    turn = (lambda t: abs(t - center)) if rule == "absolute" else (lambda t: t)
    ordered = sorted(map(turn, null))

    def count(value):
        upper = len(ordered) - bisect_left(ordered, turn(value))
        lower = bisect_right(ordered, value)
        return {"less": lower, "doubled": min(lower, upper)}.get(rule, upper)

    return count


def assert_tails(result, observed, listed, rule, center):
    """Check the counts and critical values; `listed` pairs the result's null with its fractions."""
    extra, factor = result.method == "sampled", 1 + (rule == "doubled")
    count = counter([exact for _, exact in listed], rule, center)

    def pvalue(value):
        return min(1, Fraction(factor * (count(value) + extra), len(listed) + extra))

    assert (result.n_extreme, result.n_arrangements) == (count(observed), len(listed))
    assert result.pvalue == pytest.approx(float(pvalue(observed)), rel=1e-12)
    # An infinite end means that there is none, and a perfect fit's infinite t may be merely huge.
    pvalues = {value: pvalue(t) for value, t in dict(listed).items() if math.isfinite(t)}
    for alpha in (Fraction(1, 5), Fraction(1, 2)):
        lower, upper = result.critical_values(float(alpha))
        for value, p in pvalues.items():
            assert (value <= lower or value >= upper) == (p <= alpha)


def assert_matches(test, null, center=0, rules=RULES, squared=False, ratio=False, data=(0,)):
    """Check a test, exact and sampled, whose `data` say how many digits its statistic can have.

    Counts must be right to the unit. A `ratio` is compared by its angle, since it may be infinite.
    """
    ordered, blur = sorted(null), 1e-9 + 1e-13 * float(max(map(abs, data)))
    for rule, options in rules.items():
        exact = test(method="exact", **options)
        values = np.sort(exact.null_distribution)
        assert_tails(exact, null[0], list(zip(values, ordered, strict=True)), rule, center)

    sampled = test(method="sampled", n_resamples=39, rng=0, **options)
    nearest = np.abs(
        values.clip(-1e99, 1e99) - sampled.null_distribution.clip(-1e99, 1e99)[:, None]
    )
    drawn = zip(sampled.null_distribution, (ordered[i] for i in nearest.argmin(1)), strict=True)
    assert_tails(sampled, null[0], list(drawn), rule, center)

    found = np.r_[exact.statistic, values]
    found = signed_square(found) if squared else found
    found, listed = map(np.arctan if ratio else np.asarray, (found, floats([null[0], *ordered])))
    assert found == pytest.approx(listed, rel=blur, abs=blur)
    assert exact.null_weights == pytest.approx(1 / len(null))
    if exact.z is not None:
        moments = exact.null_mean, exact.null_variance
        assert moments == pytest.approx((values.mean(), values.var()), rel=blur, abs=blur)


def assert_means_match(values, groups, strata):
    null = [mean(x) - mean(y) for x, y in (split(values, g) for g in shuffles(groups, strata))]
    assert_matches(call(permutation_test, values, groups, strata), null, mean(null), data=values)


def assert_rank_sums_match(values, groups, strata):
    hands = [(hand.count(0) * hand.count(1), len(hand)) for hand in split(groups, strata)]
    n_pairs, weight = sum(k for k, _ in hands), sum(Fraction(k, m + 1) for k, m in hands)
    sums = centered([first for first, _ in rank_sums(values, groups, strata)])
    null = [Fraction(n_pairs, 2) + each * n_pairs / weight for each in sums]
    assert_matches(call(rl.rank_sum_test, values, groups, strata), null, mean(null))


# Groups


@examples(80)
@given(designs(2, FAR))
def test_means(design):
    assert_means_match(*design)


@examples(60)
@given(designs(2, FAR))
def test_rank_sum(design):
    assert_rank_sums_match(*design)


def test_mirror_images_tie_within_strata():
    ranks = rl.rank_sum_test([4, 5, 2], [1, 3], ([0, 1, 1], [0, 1]), two_sided="absolute")
    data, strata = ([0, 3, 7, 1, 4, 6], [1, 5]), ([0, 0, 0, 1, 0, 1], [0, 1])
    means = rl.permutation_test(data, strata=strata, two_sided="absolute")
    assert (ranks.pvalue, means.pvalue) == (2 / 3, 14 / 15)


@pytest.mark.parametrize(
    ("statistic", "of_fractions", "levels"),
    [
        (rl.statistics.difference(np.median), lambda x, y: median(x) - median(y), FAR),
        (lambda x, y: x.mean() - y.mean(), lambda x, y: mean(x) - mean(y), LEVELS),
    ],
    ids=["medians", "own"],
)
@examples(50)
@given(st.data())
def test_other_statistics_of_groups(statistic, of_fractions, levels, data):
    values, groups, strata = design = data.draw(designs(2, levels))
    null = [of_fractions(*split(values, dealt)) for dealt in shuffles(groups, strata)]
    test = partial(call(permutation_test, *design), statistic=statistic)
    assert_matches(test, null, data=values)


@examples(40)
@given(designs(3, FAR), st.sampled_from([0, 0, 30]))
def test_f(design, effect):
    values, groups, strata = design
    values = [value + effect * group for value, group in zip(values, groups, strict=True)]
    others = orthogonal([int(s == label) for s in strata] for label in set(strata))
    added = orthogonal(([int(g == k) for g in groups] for k in range(3)), others)
    assume(len(values) > len(added) + len(others))
    rows = split(range(len(values)), strata)
    null = []
    for dealt in shuffles(groups, strata):  # move the values, so that the design stays as it is
        moved = dict(p for r in rows for p in zip(r, sorted(r, key=dealt.__getitem__), strict=True))
        null.append(f_ratio([values[moved[i]] for i in range(len(values))], added, others))
    rules = {"less": RULES["less"], **UPPER_TAIL}
    assert_matches(
        call(permutation_test, values, groups, strata), null, rules=rules, ratio=True, data=values
    )


@pytest.mark.parametrize("statistic", [None, lambda *groups: rl.statistics.f_ratio(*groups)])
def test_an_infinite_f_leaves_the_other_ties_whole(statistic):
    values, groups = [Fraction(k, 10) for k in (7, 7, 1, 1, 13, 13)], (0, 0, 1, 1, 2, 2)
    null = []
    for dealt in orders(groups):
        within = dot(*[centered(values, dealt)] * 2)
        null.append(over(3 * (dot(*[centered(values)] * 2) - within), 2 * within))
    test = partial(call(permutation_test, values, groups, [0]), statistic=statistic)
    assert_matches(test, null, rules={"greater": RULES["greater"]})


@examples(40)
@given(designs(2, FAR) | designs(3, FAR))
def test_kruskal_wallis(design):
    test = call(rl.kruskal_wallis_test, *design)
    assert_matches(test, distances(rank_sums(*design)), rules=UPPER_TAIL)


@examples(25)
@given(st.sampled_from([(2, 2), (5, 2), (2, 3), (3, 3)]), st.data())
def test_friedman(shape, data):
    blocks, treatments = zip(*np.ndindex(shape), strict=True)
    values = data.draw(columns(blocks, FAR))
    test = partial(rl.friedman_test, floats(values).reshape(shape))
    assert_matches(test, distances(rank_sums(values, treatments, blocks)), rules=UPPER_TAIL)


# Signs


@pytest.mark.parametrize(
    ("statistic", "of_fractions"), [(None, mean), (np.median, median), (lambda d: d.mean(), mean)]
)
@examples(25)
@given(pairs())
def test_sign_flip(statistic, of_fractions, pair):
    arguments, differences = pair
    null = list(map(of_fractions, flips(differences)))
    assert_matches(partial(rl.sign_flip_test, *arguments, statistic), null, data=arguments[1])


@examples(30)
@given(pairs())
def test_signs_and_signed_ranks(pair):
    arguments, differences = pair
    assume(signed := [d for d in differences if d])
    ranks = [midrank(abs(d), list(map(abs, signed))) * d / abs(d) for d in signed]
    for test, score in (rl.sign_test, lambda rank: 1), (rl.signed_rank_test, abs):
        null = [sum(score(rank) for rank in each if rank > 0) for each in flips(ranks)]
        assert_matches(partial(test, *arguments), null, mean(null))


def test_decimals_that_differ_by_whole_numbers_keep_their_ties():
    x, y = [2.3, 1.5, 4.1, 0.3], [1.3, 2.5, 2.1, 0.1 + 0.2]
    result = rl.signed_rank_test(x, y)
    assert (result.statistic, result.n_dropped) == (1.5 + 3, 1)


# Orders


def runs(sequence):
    return len(list(groupby(sequence)))


@examples(30)
@given(st.integers(2, 9).flatmap(lambda n: columns([0] * n, FAR)))
def test_runs(values):
    cut = median(values)
    text = "".join("AB"[value > cut] for value in values if value != cut)
    assume(len(set(text)) == 2)
    null = list(map(runs, orders(tuple(text))))
    assert_matches(partial(rl.runs_test, floats(values), "median"), null, mean(null))
    assert_matches(partial(rl.runs_test, text), null, mean(null))
    assert_matches(partial(rl.order_test, text, runs), null)


@examples(30)
@given(st.integers(2, 5).flatmap(lambda n: columns([0] * n)))
def test_order(values):
    def trend(x):
        return sum((2 * i + 1 - len(x)) * value for i, value in enumerate(x))

    null = list(map(trend, orders(tuple(values))))
    assert_matches(partial(rl.order_test, floats(values), trend), null, data=values)


@pytest.mark.parametrize("own", [False, True])
@examples(40)
@given(st.sampled_from(["000", "0000", "00000", "0101", "01011", "001112", "0120120"]), st.data())
def test_association(own, labels, data):
    strata = list(map(int, labels))
    x, y = data.draw(columns(strata, [0] if own else LEVELS)), data.draw(columns(strata))
    test = partial(rl.association_test, floats(x), floats(y), strata=strata)
    if own:
        slopes = centered(x, strata)
        null = [dot(slopes, order) for order in shuffles(y, strata)]
        test = partial(rl.association_test, floats(slopes), floats(y), np.dot, strata)
    else:
        a, b = centered(x, strata), centered(y, strata)
        assume(scale := dot(a, a) * dot(b, b))
        null = [signed_square(dot(a, order)) / scale for order in shuffles(b, strata)]
    assert_matches(test, null, squared=not own, data=x + y)


@examples(40)
@given(st.sampled_from([(2, 2), (2, 3), (3, 2), (3, 3)]), st.data())
def test_table(shape, data):
    n = data.draw(st.integers(3, 7))
    rows, labels = (
        data.draw(
            st.permutations([*range(k), *data.draw(st.tuples(*[st.integers(0, k - 1)] * (n - k)))])
        )
        for k in shape
    )
    cells = list(np.ndindex(shape))
    expected = [Fraction(rows.count(i) * labels.count(j), n) for i, j in cells]
    dealt = (list(zip(rows, order, strict=True)) for order in orders(tuple(labels)))
    tables = [tuple(map(each.count, cells)) for each in dealt]
    test = partial(rl.table_test, np.reshape(tables[0], shape))
    chi_square = cache(lambda t: sum((o - e) ** 2 / e for o, e in zip(t, expected, strict=True)))
    surprise = cache(lambda t: -math.log(Fraction(tables.count(t), len(tables))))  # keeps ties
    for name, statistic in ("chi-square", chi_square), ("fisher", surprise):
        assert_matches(partial(test, name), list(map(statistic, tables)), rules=UPPER_TAIL)
        if shape == (2, 2):
            rules = {side: RULES[side] for side in ("greater", "less")}
            assert_matches(partial(test, name), [table[0] for table in tables], rules=rules)


# Many columns


def adjusted(null):
    """Return the own, max-t and step-down p-values of statistics whose upper tail is extreme."""
    observed = null[0]

    def share(bar, among):
        return mean([any(row[j] >= bar for j in among) for row in null])

    steps = [share(t, [j for j, u in enumerate(observed) if u <= t]) for t in observed]
    return [
        [share(t, [j]) for j, t in enumerate(observed)],
        [share(t, range(len(observed))) for t in observed],
        [max(p for p, u in zip(steps, observed, strict=True) if u >= t) for t in observed],
    ]


@pytest.mark.parametrize("own", [False, True])
@examples(40)
@given(st.sampled_from([(2,), (4,), (5,), (2, 2), (2, 4), (3, 3), (4, 3)]), st.data())
def test_multiple(own, sizes, data):
    groups = [k for k, size in enumerate(sizes) for _ in range(size)]
    column = columns([0] * len(groups), LEVELS if len(sizes) == 2 else [0])
    table = data.draw(st.lists(column, min_size=1, max_size=3))
    if len(sizes) == 1:
        listed = [[[each] for each in flips(values)] for values in table]
    else:
        listed = [[split(values, g) for g in orders(tuple(groups))] for values in table]
    statistic = (lambda x, y=(0,): mean(x) - mean(y)) if own else t_squared
    null = np.array([[statistic(*samples) for samples in each] for each in listed], object).T
    tails = {"greater": adjusted(null), "less": adjusted(-null), "absolute": adjusted(abs(null))}
    tails["doubled"] = np.minimum(1, 2 * np.minimum(tails["greater"], tails["less"]))
    samples = np.split(floats(table).T, sizes[:-1])
    theirs = (lambda x, y=((0,),): np.mean(x, axis=0) - np.mean(y, axis=0)) if own else None
    for rule, options in RULES.items():
        result = rl.multiple_test(*samples, statistic=theirs, method="exact", **options)
        found = [result.pvalue, result.adjusted("max-t"), result.adjusted("step-down")]
        assert floats(found) == pytest.approx(floats(tails[rule]), rel=1e-12)


# Regression


def sandwich(y, added, others):
    """Return the signed square of the robust t, or the robust F of two terms if it has one."""
    errors, effects = residuals(y, others + added), [dot(a, y) for a in added]
    widening = Fraction(len(y), len(y) - len(others + added))
    pieces = [[v * e for v, e in zip(a, errors, strict=True)] for a in added]
    covariance = [widening * dot(a, b) for a, b in product(pieces, repeat=2)]
    if len(added) == 1:
        return over(signed_square(effects[0]), covariance[0])
    (u, v), (a, b, _, d) = effects, covariance
    assume(a * d != b * b)
    return (d * u * u - 2 * b * u * v + a * v * v) / (a * d - b * b) / 2


@pytest.mark.parametrize("scheme", ["freedman-lane", "wild"])
@examples(30)
@given(st.sampled_from([(4, 1, 0), (4, 1, 1), (5, 1, 1), (5, 2, 0)]), st.data())
def test_regression(scheme, shape, data):
    n, tested, untested = shape
    y, *X = (data.draw(columns([0] * n)) for _ in range(1 + tested + untested))
    others = orthogonal([[1] * n, *X[tested:]])
    added, noise = orthogonal(X[:tested], others), residuals(y, others)
    assume(len(others + added) == 1 + len(X) and any(residuals(noise, added)))
    if scheme == "wild":
        assume(dot([e * e for e in residuals(noise, added)], [a * a for a in added[0]]))
        null = [sandwich(each, added, others) for each in flips(noise)]
    else:
        null = [
            f_ratio(each, added, others) * (-1 if tested == 1 and dot(each, added[0]) < 0 else 1)
            for each in permutations(noise)
        ]
    test = partial(rl.regression_test, floats(X).T, floats(y), list(range(tested)), scheme)
    rules = RULES if tested == 1 else UPPER_TAIL
    assert_matches(
        test, null, rules=rules, squared=tested == 1, ratio=True, data=np.ravel([y, *X]) * 10
    )
