"""What the library offers today, found by looking at it and by calling it.

Each name maps to a list of arguments, to ``{"exactly": value}`` or to ``{"at least": values}``.
"""

import argparse
import dataclasses
import importlib
import inspect
import pkgutil
import warnings
from functools import partial
from pathlib import Path

import matplotlib.style

import resamplelib as rl
from resamplelib.course import cli
from resamplelib.course.checks import forbidden
from tests.interface import documented, samples

MODULES = ["", ".statistics", ".schemes", ".datasets", ".explorers", ".recipes", ".course.checks"]
# Readers' copies of _config.yml, handouts, autograders and installed commands name these.
PATHS = [
    "resamplelib.__main__",
    "resamplelib.__version__",
    "resamplelib.course",
    "resamplelib.course.cli.main",
    "resamplelib.course.otter_plugin",
    "resamplelib.course.otter_plugin.Plugin",
    "resamplelib.course.student",
    "resamplelib.course.student.Grader.check",
    "resamplelib.course.student.start",
    "resamplelib.course.student.test_case",
    "resamplelib.display.explorers.site",
    "resamplelib.display.explorers.site.setup",
    "resamplelib.display.site",
    "resamplelib.display.site.links.jupyter_anchor",
    "resamplelib.display.site.setup",
]
STYLE = "resamplelib.display.book"
# Unpacking an interval, and showing a result in Jupyter.
PROTOCOLS = {"__iter__", "__len__", "__getitem__", "_repr_html_"}
# These have no underscore, but no page describes them, so they are free to change.
UNPROMISED = {
    "Control.captions",
    "Control.choose",
    "Control.is_slider",
    "Control.number_format",
}


def arguments(thing):
    """Write a signature as a list of "name", "name=default" and "*, name=default"."""
    if not callable(thing) or is_warning(thing):
        return []
    bare = [p.replace(annotation=p.empty) for p in inspect.signature(thing).parameters.values()]
    # A private field is filled in by the library, and follows all that a caller may pass.
    bare = [p for p in bare if not p.name.startswith("_")]
    return [("*, " if p.kind is p.KEYWORD_ONLY else "") + str(p) for p in bare]


def is_warning(thing):
    return inspect.isclass(thing) and issubclass(thing, Warning)


def works(function, *given, **keywords):
    try:
        function(*given, **keywords)
    except Exception:
        return False
    return True


def things():
    """Map each name that can be imported to its object."""
    found = {p: pkgutil.resolve_name(p) for p in PATHS if works(pkgutil.resolve_name, p)}
    for module in (importlib.import_module(f"resamplelib{suffix}") for suffix in MODULES):
        names = set(getattr(module, "__all__", ()))
        # The extra data sets and `stepper` are kept out of lists that programs loop over.
        if module in (rl.datasets, rl.explorers) or not names:
            functions = inspect.getmembers(module, inspect.isfunction)
            names |= {name for name, _ in functions if not name.startswith("_")}
        found[module.__name__] = module
        found |= {f"{module.__name__}.{n}": getattr(module, n) for n in names if hasattr(module, n)}
    return found


def members(name, kind, instance=None):
    """Only an instance shows what ``__init__`` sets, and that a property can be read."""
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    names = {*dir(kind), *(field.name for field in fields)}
    if instance is not None:
        promised = documented.attributes(kind) | set(inspect.signature(kind).parameters)
        names = {n for n in names | promised if hasattr(instance, n)}
    found = {
        f"{name}.{n}": [] if n in PROTOCOLS else arguments(getattr(kind, n, None))
        for n in names
        if n in PROTOCOLS or not n.startswith("_")
    }
    return {key: value for key, value in found.items() if key not in UNPROMISED}


def python_names(record):
    found, instances = {}, {type(instance): instance for instance in samples.instances()}
    for name, thing in things().items():
        # The first release recorded how its results are made, and that promise stands.
        free = name in documented.made_by_the_library() and not record.get(name)
        found[name] = [] if free else arguments(thing)
        if inspect.isclass(thing) and not is_warning(thing) and name not in PATHS:
            found |= members(name, thing, instances.get(thing))
        if inspect.ismodule(thing) and name not in PATHS and hasattr(thing, "__all__"):
            found[f"{name}.__all__"] = {"at least": sorted(thing.__all__)}
    for name, instance in samples.unexported().items():
        found |= members(name, type(instance), instance)
    return found | ({STYLE: []} if works(matplotlib.style.context(STYLE)(lambda: None)) else {})


def commands():
    found = {}
    actions = cli._parser()._actions
    (chooser,) = (action for action in actions if isinstance(action, argparse._SubParsersAction))
    for command, parser in chooser.choices.items():
        found[f"resamplelib {command}"] = [
            f"*, {max(action.option_strings, key=len)}" + f"={action.default!r}" * optional
            if action.option_strings
            else action.dest + f"={action.default!r}" * optional
            for action in parser._actions
            for optional in [not action.required]
            if action.dest != "jobs"  # whose default is the machine's number of cores
        ]
        found |= {f"resamplelib {command} {flag}": [] for flag in parser._option_string_actions}
    return found


def data_sets():
    listed = rl.datasets.catalogue()
    found = {
        "resamplelib.datasets.catalogue().index": {"exactly": list(listed.index)},
        "resamplelib.datasets.catalogue().columns": {"at least": list(listed.columns)},
    }
    for name in rl.datasets.catalogue(complete=True).index:
        table = getattr(rl.datasets, name)()
        shape = {"rows": len(table), "index": table.index.name, "columns": list(table.columns)}
        found[f"resamplelib.datasets.{name}()"] = {"exactly": shape}
    return found


def explorers():
    found = {}
    for name in rl.explorers.__all__:
        explorer, path = getattr(rl.explorers, name)(), f"resamplelib.explorers.{name}()"
        found[f"{path}.frame().values"] = {"at least": sorted(explorer.frame().values)}
        for control in explorer.controls:
            found[f"{path}: {control.name}"] = {"at least": list(control.choices)}
            found[f"{path}: {control.name}, by default"] = {"exactly": control.default}
    return found


def intervals():
    found = {}
    for name, result in samples.bootstraps().items():
        methods = result.scheme.intervals
        made = [method for method in methods if works(samples.interval, result, method)]
        found[f"{name}: intervals"] = {"at least": made}
        found[f"{name}: default interval"] = {"exactly": [methods[0], result.interval().method]}
    return found


def words(record):
    """Try each word that is documented or recorded, so that rewording a page drops none."""

    def accepted(key, candidates, attempt):
        candidates = {*candidates, *record.get(key, {}).get("at least", ())}
        return {key: {"at least": sorted(word for word in candidates if works(attempt, word))}}

    def with_word(call, argument, word):
        call(**{argument: word})

    def watch(name):
        with forbidden(name):
            pass

    found = accepted("names for forbidden", documented.forbidden_names(), watch)
    # A finding needs data that provoke it, so here it is enough that the source still spells it.
    source = "".join(path.read_text("utf-8") for path in Path(rl.__file__).parent.rglob("*.py"))
    codes = documented.finding_codes()
    found |= accepted("resamplelib.Finding: code", codes, lambda code: source.index(f'"{code}"'))
    for name, call in samples.calls().items():
        function = pkgutil.resolve_name(name)
        said = documented.words(function)
        for argument in inspect.signature(function).parameters:
            if argument in said or f"{name}: {argument}" in record:
                attempt = partial(with_word, call, argument)
                found |= accepted(f"{name}: {argument}", said.get(argument, ()), attempt)
    return found


def interface(record):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Data this small earn many cautions.
        found = python_names(record) | commands() | data_sets() | explorers() | intervals()
        for name in samples.ARGUMENTS:
            kinds = type(samples.call(name)).__mro__
            if exported := [kind.__name__ for kind in kinds if kind.__name__ in rl.__all__]:
                found[f"resamplelib.{name}: returns"] = {"at least": exported}
        return found | words(record)
