"""A subclass of any scheme is drawn from as it says, and keeps what it has added."""

import numpy as np
import pandas as pd
import pytest

import resamplelib as rl
from resamplelib import schemes

pytestmark = pytest.mark.filterwarnings("ignore::resamplelib.ResamplingWarning")

X = np.random.default_rng(1).gamma(2, size=24)
LABELS = np.sqrt(np.arange(24)).astype(int)
ARGUMENTS = {
    schemes.Scheme: (),
    schemes.Balanced: (),
    schemes.Stratified: (LABELS,),
    schemes.Cluster: (LABELS,),
    schemes.MOutOfN: (),
    schemes.MovingBlock: (),
    schemes.CircularBlock: (4,),
    schemes.NonOverlappingBlock: (),
    schemes.Stationary: (),
    schemes.Smoothed: (0,),
}


def test_no_scheme_is_left_out():
    assert {kind.__name__ for kind in ARGUMENTS} == set(schemes.__all__) - {"Parametric"}


@pytest.mark.parametrize("base", ARGUMENTS)
def test_indices_are_honoured(base):
    class Few(base):
        def __init__(self, rows):
            super().__init__(*ARGUMENTS[base])
            object.__setattr__(self, "rows", rows)

        def indices(self, n, count, rng):
            return rng.choice(self.rows, size=(count, 1)).repeat(5, axis=1)

    result = rl.bootstrap(X, np.mean, scheme=Few([2, 20]), n_resamples=99, rng=1)
    assert np.unique(result.replicates) == pytest.approx(np.sort(X[[2, 20]]))
    assert type(result.scheme) is Few
    assert np.isfinite(tuple(result.interval())).all()


def passing_on(base):
    class Same(base):
        def indices(self, n, count, rng):
            return super().indices(n, count, rng)

    return Same


@pytest.mark.parametrize("base", [schemes.Stratified, schemes.Cluster])
def test_a_subclass_may_call_its_base_with_named_labels_gaps_and_two_samples(base):
    table = pd.DataFrame({"x": np.r_[np.nan, X[1:]], "label": LABELS})
    other = pd.DataFrame({"x": X[:9], "label": 9 + np.arange(9) // 3})

    def statistic(a, b):  # which would notice if two copies of a cluster kept one label
        return a.groupby("label").x.mean().mean() - b.x.mean()

    keywords = {"n_resamples": 8, "rng": 1, "nan_policy": "omit"}
    ours, theirs = (
        rl.bootstrap((table, other), statistic, scheme=kind("label"), **keywords)
        for kind in (passing_on(base), base)
    )
    assert ours.replicates.tolist() == theirs.replicates.tolist()
    for method in base.intervals:
        ends = [tuple(result.interval(method, 0.5, n_inner=3)) for result in (ours, theirs)]
        assert ends[0] == ends[1]


def test_rows_drawn_within_clusters_keep_the_cluster_jackknife():
    class TwoStage(schemes.Cluster):
        def indices(self, n, count, rng):
            return [rng.choice(rows, len(rows)) for rows in super().indices(n, count, rng)]

    result = rl.bootstrap(X, np.mean, scheme=TwoStage(LABELS), n_resamples=999, rng=1)
    whole = rl.bootstrap(X, np.mean, scheme=schemes.Cluster(LABELS), n_resamples=999, rng=1)
    assert result.standard_error > 1.1 * whole.standard_error
    assert result.acceleration == whole.acceleration
    for method in ("studentized", "calibrated"):
        with pytest.raises(ValueError, match="not valid under this scheme"):
            result.interval(method)
    assert np.isfinite(tuple(result.interval("auto"))).all()


def test_a_model_has_no_use_for_indices_and_says_so():
    scheme = passing_on(schemes.Parametric)(lambda data, rng: rng.normal(size=len(data)))
    with pytest.warns(rl.ResamplingWarning, match=r"Same\.indices is not used"):
        rl.bootstrap(X, np.mean, scheme=scheme, n_resamples=9)


@pytest.mark.parametrize("method", [None, "auto", "mine"])
def test_an_interval_with_no_formula_is_refused(method):
    class Hopeful(schemes.Balanced):
        intervals = ("mine", "basic")

    result = rl.bootstrap(X, lambda x: x.mean(), scheme=Hopeful(), n_resamples=9)
    with pytest.raises(ValueError, match="got 'mine'"):
        result.interval(method)
