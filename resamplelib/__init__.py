"""Resampling statistics: tests by shuffling, the jackknife, the bootstrap and cross-validation.

>>> import resamplelib as rl
>>> rl.permutation_test(([4, 5, 6], [1, 2, 3]), alternative="greater")
Permutation test
  difference(mean)  3
  p-value           0.05 (greater)
  method            exact, 20 arrangements
"""

import importlib
from types import ModuleType

from . import datasets, schemes, statistics
from .core.doubt import ResamplingWarning
from .core.findings import Finding
from .core.interval import Interval
from .datasets import read_table
from .estimation.bca import acceleration, bca_levels
from .estimation.bootstrap import bootstrap
from .estimation.jackknife import jackknife
from .estimation.jackknife_result import JackknifeResult
from .estimation.regression import bootstrap_ols
from .estimation.result import BootstrapResult
from .estimation.richness import jackknife_richness, richness_from_counts
from .prediction.cross_validation import cross_validate
from .prediction.folds import kfold
from .prediction.hat_matrix import LeaveOneOutResult, loo_ols
from .prediction.optimism import BootstrapErrorResult, bootstrap_error
from .prediction.result import CrossValidationResult
from .significance.inversion import shift_interval
from .significance.monte_carlo import monte_carlo_test
from .significance.multiple import multiple_test
from .significance.multiple_result import MultipleTestResult
from .significance.null import p_value
from .significance.order import association_test, order_test
from .significance.permutation import permutation_test
from .significance.ranks import friedman_test, kruskal_wallis_test, rank_sum_test, signed_rank_test
from .significance.regression import regression_test
from .significance.regression_result import RegressionTestResult
from .significance.result import SignificanceResult
from .significance.runs import runs_test
from .significance.signs import sign_flip_test, sign_test
from .significance.tables import table_test

__version__ = "0.1.0"

__all__ = [
    "BootstrapErrorResult",
    "BootstrapResult",
    "CrossValidationResult",
    "Finding",
    "Interval",
    "JackknifeResult",
    "LeaveOneOutResult",
    "MultipleTestResult",
    "RegressionTestResult",
    "ResamplingWarning",
    "SignificanceResult",
    "acceleration",
    "association_test",
    "bca_levels",
    "bootstrap",
    "bootstrap_error",
    "bootstrap_ols",
    "cross_validate",
    "datasets",
    "friedman_test",
    "jackknife",
    "jackknife_richness",
    "kfold",
    "kruskal_wallis_test",
    "loo_ols",
    "monte_carlo_test",
    "multiple_test",
    "order_test",
    "p_value",
    "permutation_test",
    "rank_sum_test",
    "read_table",
    "regression_test",
    "richness_from_counts",
    "runs_test",
    "schemes",
    "shift_interval",
    "sign_flip_test",
    "sign_test",
    "signed_rank_test",
    "statistics",
    "table_test",
]


def __getattr__(name: str) -> ModuleType:
    # These load matplotlib and scipy.stats, which nothing else should have to wait for.
    if name in ("explorers", "recipes"):
        return importlib.import_module(f"{__name__}.{name}")
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
