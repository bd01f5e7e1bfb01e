"""Findings and warnings about a doubtful answer, and the error for a caller's failed function."""

import inspect
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field


class ResamplingWarning(UserWarning):
    """An answer was computed, but there is a reason to doubt it. The message gives the reason."""


def warn(message: str) -> None:
    """Issue a `ResamplingWarning` that points at the caller's own line, however deep we are."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(("resamplelib.", "functools")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ResamplingWarning, stacklevel=level)


@dataclass(frozen=True)
class Finding:
    """One reason to doubt a result.

    Attributes
    ----------
    code : str
        A short fixed name, for programs to test.
    message : str
        What was seen, and why it matters.
    remedy : str
        What to try.
    grave : bool
        Whether the answer is likely to be not merely rough but wrong. A grave finding also warns.
    """

    code: str
    message: str
    remedy: str
    grave: bool = field(default=False, compare=False, repr=False)

    def __str__(self) -> str:
        return f"{self.message} {self.remedy}"


def announce(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """Warn of the grave findings, and return them all."""
    findings = tuple(findings)
    for finding in findings:
        if finding.grave:
            warn(str(finding))
    return findings


@contextmanager
def blame(who: str, where: str = "") -> Iterator[None]:
    """Restate an error from the caller's own function as a TypeError or a ValueError."""
    try:
        yield
    except Exception as error:
        kind = TypeError if isinstance(error, TypeError) else ValueError
        what = f"{who} failed on {where}" if where else f"{who} failed"
        raise kind(f"{what} with {type(error).__name__}: {error}") from error
