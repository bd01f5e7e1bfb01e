"""The one resampling loop: seeded, in bounded batches, on any number of workers.

The resamples are cut into *blocks*. Each block has a random stream of its own, fixed by the seed
and the block's place, so it does not matter which worker runs it or when. Within a block the
resamples are built a *batch* at a time, and a batch is small enough to stay in the CPU's cache.
"""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, nullcontext
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

import numpy as np

from . import options
from .progress import Progress

Seed = int | np.integer | np.random.Generator | np.random.SeedSequence | None
#: ``draw(count, rng)`` makes `count` of something at random, one to a row.
Draw = Callable[[int, np.random.Generator], np.ndarray]

BATCH_CELLS = 2**16  # values in one batch: half a megabyte
MOST_RESAMPLES = 10**7
MOST_KEPT = 10**8  # numbers kept from one run: 800 MB
MOST_DRAWS = 10**12  # values drawn in one run: hours of work

# Linux's allocator returns freed memory to the system, and faults it in again for the next batch,
# until it has once seen a larger block freed. Showing it one, never touched, halves some timings.
np.empty(32 * BATCH_CELLS)


class Stream(IntEnum):
    """The uses of one seed. Each has random numbers of its own, so none disturbs another."""

    RESAMPLES = 0
    JACKKNIFE_GROUPS = 1
    BALANCED_DECK = 2
    INNER_RESAMPLES = 3
    MODEL_CENTER = 4


@dataclass(frozen=True)
class Sampler:
    """A `draw` of replicates, each of which needs room for `cells` values and takes `steps`."""

    draw: Draw
    cells: int
    steps: int
    with_errors: Draw | None = None  # the same replicates, each beside its standard error


def generator(rng: Seed) -> np.random.Generator:
    """Turn the `rng` argument into a Generator, without touching NumPy's global state."""
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise type(error)(
            f"rng must be a non-negative integer seed, a numpy Generator or None; got {rng!r}."
        ) from error


def batch_rows(cells: int) -> int:
    """Return how many resamples of `cells` values make one batch."""
    return max(1, BATCH_CELLS // cells)


def batch_sizes(count: int, cells: int) -> Iterator[int]:
    """Split `count` resamples of `cells` values each into batches."""
    rows = batch_rows(cells)
    return (min(rows, count - start) for start in range(0, count, rows))


@dataclass(frozen=True)
class Block:
    """Resamples `start` to `stop` of a loop, each of which involves `cells` values."""

    loop: "Loop"
    start: int
    stop: int
    cells: int

    def batches(self) -> Iterator[tuple[int, np.random.Generator]]:
        """Yield the size of each batch, with the block's random stream."""
        rng = self.loop.stream(Stream.RESAMPLES, self.start)
        for count in batch_sizes(self.stop - self.start, self.cells):
            yield count, rng


@dataclass(frozen=True)
class Loop:
    """How many resamples to draw, from which seed, and on how many workers."""

    count: int
    entropy: int
    n_jobs: int | None
    progress: bool | None

    @classmethod
    def checked(
        cls, n_resamples: int, rng: Seed, n_jobs: int | None, progress: bool | None, least: int = 1
    ) -> "Loop":
        """Check the keywords that all resampling functions share."""
        count = options.count(n_resamples, "n_resamples", least, MOST_RESAMPLES)
        if n_jobs is not None and (n_jobs := options.count(n_jobs, "n_jobs", -1024, 1024)) == 0:
            raise ValueError("n_jobs must not be 0; use 1 for one worker, or -1 for every core.")
        if progress is not None:
            progress = options.flag(progress, "progress")
        return cls(count, int.from_bytes(generator(rng).bytes(16), "little"), n_jobs, progress)

    @property
    def block_length(self) -> int:
        """Short enough to share a slow statistic among workers, long enough to repay a seeding."""
        return max(1, min(self.count // 8, 256))

    def stream(self, use: Stream, *key: int) -> np.random.Generator:
        """Start a random stream: the same use and key, the same numbers."""
        seed = np.random.SeedSequence(self.entropy, spawn_key=(use.value, *key))
        return np.random.Generator(np.random.SFC64(seed))

    def refuse_excess(self, cells: int, outputs: int = 1, unit: str = "resamples") -> None:
        """Refuse at once a run that would not fit in memory or would not end today."""
        if self.count * outputs > MOST_KEPT:
            raise ValueError(
                f"{self.count:,} {unit} of a statistic with {outputs:,} values would keep more "
                f"than {MOST_KEPT:,} numbers. Lower n_resamples, or return fewer values."
            )
        if self.count * cells > MOST_DRAWS:
            raise ValueError(
                f"{self.count:,} {unit} of {cells:,} values would take more than "
                f"{MOST_DRAWS:.0e} steps. Use fewer, or a large-sample formula."
            )

    def blocks(self, cells: int) -> list[Block]:
        """Cut the resamples, of `cells` values each, into blocks."""
        length, count = self.block_length, self.count
        return [Block(self, s, min(s + length, count), cells) for s in range(0, count, length)]

    def draw(self, replicate: Draw, cells: int) -> np.ndarray:
        """Call ``replicate(count, rng)`` on batch after batch, until all are made."""
        self.refuse_excess(cells)

        def work(block: Block) -> np.ndarray:
            return np.concatenate([replicate(count, rng) for count, rng in block.batches()])

        return self.run(work, self.blocks(cells))

    def run(
        self,
        work: Callable[[Any], Any],
        tasks: Iterable[Any],
        unit: str = "resamples",
        keep: Callable[[Any], np.ndarray] = np.asarray,
    ) -> np.ndarray:
        """Stack ``keep(work(task))`` for all the tasks, which make `count` rows between them."""
        pieces = []
        with (
            closing(Progress(self.count, self.progress, unit)) as progress,
            _in_order(work, tasks, self.n_jobs) as finished,
        ):
            for piece in map(keep, finished):
                pieces.append(piece)
                progress.advance(len(piece))
        return np.concatenate(pieces)


def _in_order(work: Callable[[Any], Any], tasks: Iterable[Any], n_jobs: int | None) -> Any:
    """Open an iterator of ``work(task)``, on joblib's workers if there are to be several."""
    # A caller inside joblib.parallel_config has imported joblib; nobody else need pay for it.
    if n_jobs not in (None, 1) or (n_jobs is None and "joblib" in sys.modules):
        import joblib

        if joblib.effective_n_jobs(n_jobs) > 1:
            try:
                parallel = joblib.Parallel(n_jobs=n_jobs, return_as="generator")
            except ValueError:  # "multiprocessing" returns all at once, and cannot send a closure
                sent = joblib.delayed(joblib.wrap_non_picklable_objects(work))
                return nullcontext(joblib.Parallel(n_jobs=n_jobs)(map(sent, tasks)))
            return closing(parallel(map(joblib.delayed(work), tasks)))
    return nullcontext(map(work, tasks))
