"""Run the study, and rewrite docs/tables/validation.md."""

import argparse

from ..report import publish
from . import blocks, coverage, designs, errors, findings, formulas, many, real, silence, size

SAMPLES = 2000
PARTS = {
    "size": size.report,
    "silent-intervals": silence.intervals_report,
    "hard": silence.hard_report,
    "sound": silence.sound_report,
    "diagnostics": findings.report,
    "real": real.report,
    "formulas": formulas.report,
    "coverage": coverage.report,
    "designs": designs.report,
    "calibrated": coverage.calibrated_report,
    "blocks": blocks.report,
    "many": many.report,
    "bands": many.bands_report,
    "errors": errors.report,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.validate", description=__doc__)
    parser.add_argument("--only", choices=PARTS, action="append", help="run just this table")
    parser.add_argument("--quick", action="store_true", help="a rough trial that writes nothing")
    arguments = parser.parse_args()
    for name in arguments.only or PARTS:
        if arguments.quick:
            print(PARTS[name](SAMPLES // 100), end="\n\n", flush=True)
        else:
            publish("validation.md", name, PARTS[name](SAMPLES))


if __name__ == "__main__":
    main()
