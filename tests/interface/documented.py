"""What the pages, the notebooks, the docstrings and stored releases say that the library has."""

import inspect
import json
import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
API, _, INSIDE = (ROOT / "book/api.md").read_text("utf-8").partition("## Inside the library")
PAGES = [
    "README.md",
    "_config.yml",
    "docs/*.md",
    "book/*.md",
    "book/*.ipynb",
    "assignments/*.ipynb",
    "exams/*.ipynb",
    "tests/course/stored/*.json",
]
DOTTED = r"(?<![\w./-])(?:resamplelib|rl)((?:\.[A-Za-z]\w*)+)"


def text_of(path):
    text = path.read_text("utf-8")
    if path.suffix == ".ipynb":
        return "\n".join("".join(cell["source"]) for cell in json.loads(text)["cells"])
    return "\n".join(json.loads(text).values()) if path.suffix == ".json" else text


def pages():
    """Give the text of all that users read or hold. The page on the code's insides is not."""
    paths = {path for pattern in PAGES for path in ROOT.glob(pattern)}
    return [text_of(path) for path in paths - {ROOT / "docs/developing.md"}]


def names_in(text):
    """Find the library's names in prose or code, dotted or imported."""
    found = {f"resamplelib{rest}" for rest in re.findall(DOTTED, text)}
    imports = re.findall(r"from (resamplelib[\w.]*) import (\([^)]*\)|[\w, ]+)", text)
    for module, listed in imports:
        for name, alias in re.findall(r"(\w+)(?: as (\w+))?", listed):
            used = re.findall(rf"(?<![\w./]){alias or name}(\.[a-z]\w*)\(", text)
            found |= {f"{module}.{name}{rest}" for rest in ["", *used]}
    return found - {"resamplelib.explorers.NAME"}  # which stands for any explorer


def directives(text):
    """Find the names that a page hands to Sphinx, with their modules and listed members."""
    found, module = set(), ""
    pattern = r"^\.\. (?:py:)?(\w+):: ([\w.]+).*(?:\n +:members: (.+))?"
    for kind, name, members in re.findall(pattern, text, re.MULTILINE):
        if kind.endswith("module"):
            module = "" if name == "None" else f"{name}."
            found |= {name} - {"None"}
        elif kind.startswith("auto") or kind in ("method", "function", "class", "attribute"):
            name = name if name.startswith("resamplelib.") else module + name
            found |= {name, *(f"{name}.{member}" for member in re.findall(r"\w+", members))}
    return found


def commands_in(text):
    """Find each command that is shown in use, and its options."""
    found = set()
    for command, rest in re.findall(r"(?:^|`|-m )resamplelib ([a-z]+)\b([^`\n]*)", text, re.M):
        if not re.match(r" [a-z]+ [a-z]+ [a-z]+\b", rest):  # a sentence that starts with the name
            options = re.findall(r"--[a-z-]+", rest)
            found |= {f"resamplelib {command} {option}".strip() for option in ["", *options]}
    return found


def section(thing, title):
    """Map each name in a section of a docstring to what is said of it."""
    body = re.search(rf"^{title}\n-+\n(.*?)(?=^\w+\n-+$|\Z)", docstring(thing), re.M | re.S)
    entries = re.findall(r"^(\w[\w, ]*?)((?: :.*)?(?:\n .*|\n$)*)$", body[1] if body else "", re.M)
    return {name: said for names, said in entries for name in names.split(", ")}


def docstring(thing):
    return inspect.getdoc(thing) or ""


def attributes(kind):
    """List what the docstrings of a class and its bases say that its objects have."""
    listed = {name for base in kind.__mro__ for name in section(base, "Attributes")}
    return listed | set(re.findall(r"``result\.scheme\.(\w+)``", docstring(kind)))


def words(function):
    """Map each argument that takes one of several words to those words."""
    shared = dict(re.findall(r"^`(alternative|two_sided|nan_policy)(=.*\n.*)", API, re.M))
    said, found = section(function, "Parameters"), {}
    for name in inspect.signature(function).parameters:
        text = said.get(name, "")
        listed = re.match(r" : (\{.*\})", text) or re.match(r' : (.*".*)', text)
        items = "".join(re.findall(r'^ +- ("[\w+-]+"):', text, re.M))
        prose = text if name in ("loss", "cutoff") else ""
        if each := re.findall(r'"([\w+-]+)"', listed[1] if listed else items or prose):
            found[name] = set(each)
        elif name in shared:
            found[name] = set(re.findall(r'"([\w-]+)"', shared[name]))
    return found


def finding_codes():
    tables = re.findall(r"^\| `code` \|.*\n((?:\|.*\n)+)", API, re.MULTILINE)
    return set(re.findall(r"^\| `([a-z-]+)`", "".join(tables), re.MULTILINE))


def forbidden_names():
    """Find the functions of the library that the assignments' checks watch for."""
    masters = "".join(map(text_of, ROOT.glob("assignments/*.ipynb")))
    return set(re.findall(r'"(resamplelib\.[\w.]+)"', masters)) - {"resamplelib.display.book"}


def figures():
    """Give the kinds of stepper, and each explorer's controls, from the tables on their page."""
    page = (ROOT / "docs/explorers.md").read_text("utf-8")
    rows = re.findall(r"^\| `(\w+)` \| \d+ \|[^|]*\|([^|]*)\|", page, re.MULTILINE)
    return set(re.findall(r'^\| `"(\w+)"` \|', page, re.MULTILINE)), {
        f"resamplelib.explorers.{explorer}(): {control}"
        for explorer, controls in rows
        for control in re.findall(r"`(\w+)`", controls)
    }


def check_helpers():
    page = (ROOT / "docs/writing-assignments.md").read_text("utf-8")
    helpers = set(re.findall(r"\| `(\w+)\(", page)) - {"make_data"}  # which a master defines
    return {f"resamplelib.course.checks.{name}" for name in helpers}


def made_by_the_library():
    """List the classes that the reference shows with no arguments, since users do not make them."""
    return {f"resamplelib.{name}" for name in re.findall(r"autoclass:: (\w+)\(\)", API)}


def names(things):
    """Give every documented name. The docstrings read are those of `things`, a dict by name."""
    found = directives(API) | figures()[1] | check_helpers()
    for text in [*pages(), *map(docstring, things.values())]:
        found |= names_in(text) | commands_in(text)
    for name, thing in things.items():
        if inspect.isclass(thing):
            found |= {f"{name}.{attribute}" for attribute in attributes(thing)}
    return found - directives(INSIDE)
