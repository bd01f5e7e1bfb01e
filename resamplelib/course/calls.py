"""Noticing that an answer calls a function which the question asked the student to write."""

import contextlib
import inspect
import os
import pkgutil
import re
import sys
from collections.abc import Collection, Iterator
from types import CodeType, FrameType
from typing import Any

# The opening of recipes.py, which goes with it into a copy of any name. Readers keep their copies,
# so these words must go on being recognised.
_RECIPES = re.compile(rb'^\W*"""The recipes of the book Resampling Statistics', re.MULTILINE)


@contextlib.contextmanager
def forbidden(*names: str, allow: Collection[str] = ()) -> Iterator[None]:
    """Fail the check if any of these functions, or any recipe, is called inside the block.

    Calls in this thread are watched as they run, so an alias or a helper in between hides
    nothing, no source text is needed and nothing is patched. The failure comes when the block
    ends, where the student's code cannot catch it. Work out the right answer outside the block.

    A recipe is any function in the book's ``recipes.py``, or in a copy of that file. A student's
    own function is none, whatever it is called.

    Parameters
    ----------
    *names
        Dotted names of functions or methods written in Python, such as
        ``"scipy.stats.bootstrap"``. For a class, name the method that does the work. A name
        from a package that is not installed is passed over, since no answer can call it.
    allow
        The recipes that may be called, such as ``["mse"]``, for steps that the question is not
        about. They may call other recipes in turn.

    Examples
    --------
    >>> from statistics import median as middle
    >>> with forbidden("statistics.median"):
    ...     answer = middle([1, 2, 6])
    Traceback (most recent call last):
    AssertionError: Write this yourself: your code calls statistics.median.
    """
    # By identity, since code objects from different files can be equal.
    watched = {id(code): name for name in names if (code := _code(name))}
    if isinstance(allow, str):
        raise TypeError(f"allow takes a list of recipes, such as [{allow!r}]")
    for name in allow:
        _code(f"resamplelib.recipes.{name}")
    called: list[str] = []
    entered: dict[str, str] = {}  # for each file, the first function called from outside it
    previous = sys.getprofile()

    def watch(frame: FrameType, event: Any, arg: Any) -> None:
        if event == "call":
            code, caller = frame.f_code, frame.f_back
            if id(code) in watched:
                called.append(watched[id(code)])
            elif code.co_filename not in entered:
                within = caller is not None and caller.f_code.co_filename == code.co_filename
                # Importing a file runs its "<module>", and is no call of a recipe.
                if not (within or code.co_name == "<module>" or code.co_name in allow):
                    entered[code.co_filename] = code.co_name
        if callable(previous):
            previous(frame, event, arg)

    sys.setprofile(watch)
    try:
        yield
    finally:
        sys.setprofile(previous)
        called += [f"the recipe {name}" for file, name in entered.items() if _holds_recipes(file)]
        if called:
            raise AssertionError(f"Write this yourself: your code calls {called[0]}.") from None


def _holds_recipes(path: str) -> bool:
    """Say whether this is the file of recipes. A notebook's cell is no file, and so never is."""
    if not os.path.isfile(path):
        return False
    with contextlib.suppress(OSError), open(path, "rb") as file:
        return bool(_RECIPES.search(file.read(2000)))
    return False


def _code(name: str) -> CodeType | None:
    """Find the function's own code: that of its decorators is shared with other functions."""
    try:
        function = inspect.unwrap(pkgutil.resolve_name(name))
    except (ImportError, AttributeError) as error:
        if isinstance(error, ModuleNotFoundError) and error.name == name.partition(".")[0]:
            return None
        raise ValueError(f"there is no function {name} to forbid") from error
    if not (inspect.isfunction(function) or inspect.ismethod(function)):
        raise ValueError(f"cannot watch {name}: name a function or method written in Python")
    return function.__code__
