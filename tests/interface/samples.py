"""Small calls of the library, to see what it accepts and what it gives back."""

import inspect
from functools import partial
from pathlib import Path

import numpy as np
from scipy import stats

import resamplelib as rl

X = np.array([3.1, 4.7, 2.2, 5.9, 4.0, 6.4, 3.6, 5.2])
Y = np.array([2.0, 4.9, 1.1, 4.3, 3.8, 5.0, 4.4, 2.7])
TABLE = np.column_stack([X, Y])
LABELS = np.repeat(list("abcd"), 2)


class Guess:
    """A model that predicts the first outcome that it saw."""

    def fit(self, X, y):
        self.first = y[0]
        return self

    def predict(self, X):
        return np.full(len(X), self.first)


# A function that takes one of several words, or returns a new kind of result, needs a row here.
ARGUMENTS = {
    "association_test": (X, Y),
    "bootstrap": (X, np.mean),
    "bootstrap_error": (Guess(), TABLE, Y),
    "bootstrap_ols": (X, Y),
    "cross_validate": (Guess(), TABLE, Y, 2),
    "friedman_test": (TABLE,),
    "jackknife": (X, np.mean),
    "jackknife_richness": (TABLE > 4,),
    "kruskal_wallis_test": (X[:4], Y[:4]),
    "loo_ols": (X, Y),
    "monte_carlo_test": (1.0, lambda rng: rng.normal()),
    "multiple_test": (TABLE,),
    "order_test": (X[:5], lambda values: values[0]),
    "p_value": (4.0, X),
    "permutation_test": ((X, Y),),
    "rank_sum_test": (X, Y),
    "read_table": (Path(__file__).with_name("sample.csv"),),
    "regression_test": (TABLE[:6], np.arange(6.0), 0),
    "runs_test": (X,),
    "shift_interval": (X, Y),
    "sign_flip_test": (X, Y),
    "sign_test": (X, Y),
    "signed_rank_test": (X, Y),
    "table_test": ([[3, 1], [1, 4]],),
}
KEYWORDS = {"n_resamples": 99, "rng": 0, "cutoff": 4}
# For a scheme that needs them: its own arguments, and those of `bootstrap`.
SCHEMES = {
    "Cluster": ((LABELS,), (X, np.mean)),
    "Parametric": ((stats.norm,), (X, np.mean)),
    "Stratified": ((LABELS,), (X, np.mean)),
}


def call(name, *arguments, **keywords):
    """Call ``rl.NAME`` on its small data, with few resamples."""
    function = getattr(rl, name)
    quick = {k: v for k, v in KEYWORDS.items() if k in inspect.signature(function).parameters}
    if "weights" in keywords:
        quick["scheme"] = "wild"
    return function(*arguments or ARGUMENTS[name], **quick | keywords)


def calls():
    """Map the name of each function or method that can be tried to a call that takes keywords."""
    found = {f"resamplelib.{name}": partial(call, name) for name in ARGUMENTS}
    return found | {
        "resamplelib.BootstrapResult.interval": partial(interval, call("bootstrap")),
        "resamplelib.JackknifeResult.interval": call("jackknife").interval,
        "resamplelib.MultipleTestResult.adjusted": call("multiple_test").adjusted,
        "resamplelib.RegressionTestResult.interval": call("regression_test").interval,
        "resamplelib.datasets.read_table": found["resamplelib.read_table"],
        "resamplelib.explorers.stepper": rl.explorers.stepper,
    }


# For an interval that suits only certain problems: a problem that it suits.
SUITED = {
    "exact-binomial": ((X > 4, np.mean), {}),
    "newcombe": (((X > 4, Y > 4), rl.statistics.difference(np.mean)), {}),
    "score": (((X > 4, Y > 4), rl.statistics.ratio(np.mean)), {}),
    "order-statistic": ((X, np.median), {}),
    "fisher-z": (((X, Y), rl.statistics.correlation), {"paired": True}),
    "batch-means": ((X, np.mean), {"scheme": rl.schemes.Stationary()}),
    "expanded-bca": ((X, lambda v: np.sqrt(v).sum()), {}),
}


def interval(result, method=None, **keywords):
    if method in SUITED:
        result = call("bootstrap", *SUITED[method][0], **SUITED[method][1])
    return result.interval(method, n_outer=20, n_inner=9, **keywords)


def bootstraps():
    """Map a description of each way to resample to a result made that way."""
    found = {"resamplelib.bootstrap()": call("bootstrap")}
    for scheme in ("cases", "residual", "wild"):
        found[f"resamplelib.bootstrap_ols(scheme={scheme!r})"] = call(
            "bootstrap_ols", scheme=scheme
        )
    for name in set(rl.schemes.__all__) - {"Scheme"}:
        own, data = SCHEMES.get(name, ((), ()))
        scheme = getattr(rl.schemes, name)(*own)
        # Blocks are studentized only by a standard error of the caller's.
        error = np.std if hasattr(scheme, "length") or hasattr(scheme, "mean_length") else None
        found[f"resamplelib.schemes.{name}"] = call(
            "bootstrap", *data, scheme=scheme, standard_error=error
        )
    return found


def instances():
    """Give an object of each public class, made as a user would come by it."""
    results = [call(name) for name in ARGUMENTS]
    schemes = [result.scheme for result in bootstraps().values()]
    return [*results, *schemes, *call("bootstrap").diagnostics]


def unexported():
    """Give an object of each class that the pages describe, though it cannot be imported."""
    explorer = rl.explorers.runs()
    return {"Explorer": explorer, "Frame": explorer.frame(), "Control": explorer.controls[0]}
