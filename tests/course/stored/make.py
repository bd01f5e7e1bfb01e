"""Store a small course as some version of the library writes it. Run this once for a new format:

    git archive COMMIT | tar -x -C FOLDER
    python -m tests.course.stored.make FOLDER tests/course/stored/format_N.json

Each command is run by the code in FOLDER. The zips hold a whole library, so only their files that
name it are kept, under ``unzipped/``.
"""

import csv
import io
import json
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from tests.course.course_kit import rows, snapshot, type_marks, write_master

ROSTER = """Student,ID,SIS User ID,SIS Login ID,Section,tiny (5501)
    Points Possible,,,,,9.00
"Lee, Ann",11,0071,alee,A,
"Ruiz, Bé",12,0072,bruiz,A,
"Wu, Cy",13,0073,cwu,A,
"Orr, Di",14,0074,dorr,A,
"""
GUARDED = [
    ("import assert_close, given", "import assert_close, forbidden, given"),
    (
        "    assert_close(double(-4), -8)",
        "    with forbidden('resamplelib.bootstrap'):\n        assert_close(double(-4), -8)",
    ),
]


def answer(notebook, path, double, why):
    notebook = json.loads(notebook)
    for cell in notebook["cells"]:
        source = "".join(cell["source"]).replace("total = ...", "total = x.sum()")
        source = source.replace('STUDENT = ""', 'STUDENT = "bruiz"').replace("    ...", double)
        cell["source"] = why if source.startswith("_Type your answer") else source
    path.parent.mkdir(exist_ok=True)
    path.write_text(json.dumps(notebook), "utf-8")


def make(code, folder):
    def run(*arguments):
        command = [sys.executable, "-m", "resamplelib", *arguments]
        subprocess.run(command, cwd=folder, env=os.environ | {"PYTHONPATH": code}, check=True)

    out, unzipped = folder / "out", {}
    has_forbidden = "forbidden" in Path(code, "resamplelib/course/checks.py").read_text("utf-8")
    write_master(folder, *GUARDED * has_forbidden)
    (folder / "class.csv").write_text(ROSTER, "utf-8")
    with (folder / "roster.csv").open("w", encoding="utf-8") as file:
        file.writelines(line for line in ROSTER.splitlines(True) if "Points" not in line)
    run("release", "tiny.ipynb", "out", "--roster", "roster.csv", "--seed", "stored")

    issued = {
        key: (out / "student" / key / "tiny.ipynb").read_bytes() for key in ("11", "12", "13")
    }
    with zipfile.ZipFile(out / "instructor/autograder.zip") as archive:
        unzipped["autograder/otter_config.json"] = archive.read("otter_config.json")
    if (out / "handout.zip").exists():
        with zipfile.ZipFile(out / "handout.zip") as archive:
            issued["12"] = archive.read("tiny/tiny.ipynb")
            with zipfile.ZipFile(io.BytesIO(archive.read("tiny/tiny.kit"))) as kit:
                unzipped |= {f"kit/{n}": kit.read(n) for n in ("__main__.py", "tests/q1.py")}
    answer(issued["11"], folder / "submissions/11.ipynb", "    return 2 * v", "Ann's reason.")
    answer(issued["12"], folder / "submissions/12.ipynb", "    return abs(2 * v)", "Bé's reason.")
    answer(issued["13"], folder / "submissions/13.ipynb", "    return v", "Cy's first reason.")
    run("grade", "out", "submissions")

    # Some marks are known to the record, through a second grading, and some only to the gradebook.
    sections = {key: {"section": f"lab {key}"} for key in rows(out)}
    type_marks(out, sections)
    type_marks(out, {"11": {"why": "3.5", "feedback": "Très bien, Ann"}, "13": {"why": "1"}})
    type_marks(out, {"12": {"q2": "2"}})
    answer(issued["13"], folder / "submissions/13.ipynb", "    return v", "Cy's second reason.")
    run("grade", "out", "submissions")
    type_marks(out, {"12": {"why": "2,5"}, "14": {"total": "0", "note": "Withdrew"}})
    with (out / "gradebook.csv").open("a", encoding="utf-8", newline="") as file:
        csv.DictWriter(file, rows(out)["11"]).writerow({"student": "visitor", "why": "4"})

    files = snapshot(folder) | {f"unzipped/{name}": text for name, text in unzipped.items()}
    left_out = ("out/student/", "out/feedback/", "roster.csv")  # grading never reads these
    return {
        name: content.decode()
        for name, content in sorted(files.items())
        if not name.endswith((".zip", ".html")) and not name.startswith(left_out)
    }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        stored = make(str(Path(sys.argv[1]).resolve()), Path(scratch))
    with open(sys.argv[2], "x", encoding="utf-8") as file:
        file.write(json.dumps(stored, indent=1) + "\n")
