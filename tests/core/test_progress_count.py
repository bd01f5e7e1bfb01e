"""A bar that appears by itself waits a couple of seconds, and starts from the work done."""

import io
import re
import sys
import time

import pytest

import resamplelib as rl


class Terminal(io.StringIO):
    def isatty(self):
        return True


@pytest.mark.parametrize(("seconds_each", "first"), [(1 / 64, None), (1 / 16, 40), (1 / 4, 10)])
def test_the_bar_opens_after_two_seconds_by_a_clock_that_the_work_moves(
    monkeypatch, seconds_each, first
):
    calls = []

    def simulate(rng):
        calls.append(1)
        return rng.normal()

    monkeypatch.setattr(sys, "stderr", Terminal())
    monkeypatch.setattr(time, "monotonic", lambda: 1000 + seconds_each * len(calls))
    rl.monte_carlo_test(0, simulate, n_resamples=80, rng=1)
    counts = re.findall(r"(-?\d+)/80", sys.stderr.getvalue())
    assert counts[:1] == ([str(first)] if first else [])
