"""Run the benchmarks, and rewrite docs/tables/performance.md. Use an idle machine."""

import argparse
import os
import platform
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from ..report import publish
from . import peers, scale


def machine() -> str:
    """Name the processor and the versions that were measured."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    models = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    packages = ["numpy", "scipy", "arch", "resample", "statsmodels", "scikit-learn"]
    packages += [name for name in ("wildboottest", "mne") if find_spec(name)]
    return (
        f"Measured on {os.cpu_count()} cores ({models[0] if models else platform.processor()}), "
        f"{platform.system()}, Python {platform.python_version()},\n"
        f"{', '.join(f'{name} {version(name)}' for name in packages)}."
    )


PARTS = {
    "machine": machine,
    "peers": peers.report,
    "scale": scale.report,
    "workers": scale.workers_report,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.bench", description=__doc__)
    parser.add_argument("--only", choices=PARTS, action="append", help="run just this table")
    for name in parser.parse_args().only or PARTS:
        publish("performance.md", name, PARTS[name]())


if __name__ == "__main__":
    main()
