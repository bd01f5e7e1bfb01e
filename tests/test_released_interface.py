"""All that was ever released is still there, and all that is documented is being watched.

The parts are in `interface/`. After adding to the library, run `python -m tests.interface.record`.
"""

import inspect
import pkgutil
import tomllib

import matplotlib.style
import pytest

from tests.interface import documented, offered, record, samples


@pytest.fixture(scope="module")
def now():
    return offered.interface(record.read())


def test_nothing_recorded_has_gone_or_changed(now):
    assert record.broken(record.read(), now) == []


def test_all_that_is_offered_is_recorded(now):
    recorded = record.read()
    new = [name for name in now if recorded.get(name) != now[name]]
    assert new == [], "Run: python -m tests.interface.record"


def test_every_documented_name_is_watched(now):
    classes = {name: type(instance) for name, instance in samples.unexported().items()}
    missed = documented.names(offered.things() | classes) - set(now)
    assert missed == set(), "Mend the page, or add to tests/interface/offered.py or samples.py."


def test_every_documented_word_is_watched(now):
    said = {
        "resamplelib.Finding: code": documented.finding_codes(),
        "resamplelib.explorers.stepper: method": documented.figures()[0],
        "names for forbidden": documented.forbidden_names(),
    }
    assert all(said.values())
    for name in now:
        if offered.works(pkgutil.resolve_name, name) and name.startswith("resamplelib."):
            thing = pkgutil.resolve_name(name)
            words = documented.words(thing) if inspect.isfunction(thing) else {}
            for argument, each in words.items():
                said.setdefault(f"{name}: {argument}", set()).update(each)
    missed = {key: each - set(now.get(key, {}).get("at least", ())) for key, each in said.items()}
    assert {key: each for key, each in missed.items() if each} == {}, "See interface/samples.py."


@pytest.mark.parametrize(
    ("read", "text", "expected"),
    [
        (documented.names_in, "Call `rl.a.b(x)`, not url.c.", {"resamplelib.a.b"}),
        (
            documented.names_in,
            "from resamplelib import (\n    a,\n    b as c,\n)\nc.d()",
            {"resamplelib.a", "resamplelib.b", "resamplelib.b.d"},
        ),
        (
            documented.directives,
            ".. automodule:: m\n.. autoclass:: A()\n   :members: b",
            {"m", "m.A", "m.A.b"},
        ),
        (
            documented.commands_in,
            "resamplelib mark OUT [--all]\nresamplelib is not on an index.",
            {"resamplelib mark", "resamplelib mark --all"},
        ),
    ],
)
def test_how_pages_are_read(read, text, expected):
    assert read(text) == expected


@pytest.mark.parametrize(
    ("recorded", "changed", "broken"),
    [
        (["x", "y=1", "*, k=3"], ["x", "y=1", "z=2", "*, k=3", "*, m=4"], False),
        (["x", "y=1", "*, k=3"], ["x", "z=2", "y=1", "*, k=3"], True),
        (["x", "y=1", "*, k=3"], ["x", "y=1", "*, k=4"], True),
        (["x", "y=1", "*, k=3"], ["x", "y=1"], True),
        (["x", "y=1", "*, k=3"], ["x", "y=1", "*, k=3", "*, m"], True),
        ({"at least": ["a", "b"]}, {"at least": ["c", "b", "a"]}, False),
        ({"at least": ["a", "b"]}, {"at least": ["a", "c"]}, True),
        ({"exactly": ["a", "b"]}, {"exactly": ["a", "b", "c"]}, True),
    ],
)
def test_what_counts_as_a_break(recorded, changed, broken):
    assert record.breaks(recorded, changed) == broken


def test_the_books_style_keeps_its_name():
    with matplotlib.style.context(offered.STYLE):
        styled = dict(matplotlib.rcParams)
    assert styled != dict(matplotlib.rcParams)


def test_the_command_keeps_its_name():
    project = tomllib.loads((documented.ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert project["scripts"]["resamplelib"] == "resamplelib.course.cli:main"
    assert {"book", "course"} <= set(project["optional-dependencies"])
