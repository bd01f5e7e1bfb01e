"""The record of the interface, which only grows.

``python -m tests.interface.record`` adds what is new, and refuses to write over a break. To change
a name that no release has had, delete its line first.
"""

import json
import sys
from pathlib import Path

from tests.interface import offered

RECORD = Path(__file__).parents[1] / "released_interface.json"


def read():
    return json.loads(RECORD.read_text("utf-8"))


def breaks(recorded, now):
    """Say whether a program that relied on the `recorded` entry could fail or change with this."""
    if "at least" in recorded:
        return not set(recorded["at least"]) <= set(now["at least"])
    if "exactly" in recorded:
        return recorded != now
    old, new = ([a for a in each if not a.startswith("*, ")] for each in (recorded, now))
    required = [argument for argument in now if argument not in recorded and "=" not in argument]
    return new[: len(old)] != old or not set(recorded) <= set(now) or bool(required)


def broken(record, now):
    """Describe each recorded entry that has gone or changed."""
    return [
        f"{name}: was {entry}, is {now.get(name, 'gone')}"
        for name, entry in record.items()
        if name not in now or breaks(entry, now[name])
    ]


if __name__ == "__main__":
    before = read()
    now = offered.interface(before)
    if faults := broken(before, now):
        sys.exit("\n".join(["Nothing was written, because programs may rely on these:", *faults]))
    lines = [f"{json.dumps(name)}: {json.dumps(entry)}" for name, entry in sorted(now.items())]
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")
    print(f"Recorded {len(now)} entries, of which {len(now) - len(before)} are new.")
