"""Measures adaptive-lp beside other solvers, checks every answer, and prints Markdown tables.

    python benchmarks/run.py netlib control                  # some sections
    python benchmarks/run.py all-milp --record runs.json     # a group, which can be resumed

The exit code is 1 if an answer of ours is wrong, or an LP is left unsolved.
"""

import argparse
import os
import platform
import sys
import time
from pathlib import Path

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # before NumPy loads
sys.path.insert(1, str(Path(__file__).resolve().parents[1] / "tests"))  # for the checker

from harness import solvers
from harness.bench import Bench
from harness.record import Record
from harness.report import Report
from private import PARTS
from problems import public_problems
from sections import (
    front_ends,
    lp_early,
    lp_method,
    lp_repeated,
    lp_scale,
    lp_speed,
    milp_hard,
    milp_parts,
    milp_speed,
    pyomo_speed,
    qp_speed,
    steering,
)

import adaptive_lp


def by_name(*sections):
    return {section.__name__.replace("_", "-"): section for section in sections}


LP = by_name(
    *(*lp_speed.SECTIONS, *lp_repeated.SECTIONS, *lp_scale.SECTIONS, *lp_method.SECTIONS),
    *(*lp_early.SECTIONS, pyomo_speed.pyomo, pyomo_speed.million),
)
MILP = by_name(
    *milp_speed.SECTIONS, pyomo_speed.milp_pyomo, *milp_hard.SECTIONS, *milp_parts.SECTIONS
)
STEERING = by_name(*steering.SECTIONS)
FRONT_ENDS = by_name(*front_ends.SECTIONS)
QP = by_name(*qp_speed.SECTIONS)
SECTIONS = LP | MILP | QP | FRONT_ENDS | STEERING
GROUPS = {
    "headline": ["netlib", "wide", "hard", "pyomo", "milp"],
    "hard-milp": [*by_name(*milp_hard.SECTIONS), "milp-teaching", "milp"],
    "all-qp": list(QP),
    "front-ends": list(FRONT_ENDS),
    "all-lp": list(LP),
    "all-milp": list(MILP),
    "steering": list(STEERING),
}


def some_of(known):
    """An argument type: names with commas between them, returned in the order of `known`."""

    def parse(text):
        names = text.split(",")
        if unknown := set(names) - set(known):
            raise argparse.ArgumentTypeError(f"no {min(unknown)!r}; there are {', '.join(known)}")
        return [name for name in known if name in names]

    return parse


def make_parser():
    listing = "".join(f"\n  {name:<15} {run.__doc__}" for name, run in SECTIONS.items())
    groups = f"headline ({', '.join(GROUPS['headline'])}), hard-milp, all-lp, all-milp, steering"
    groups += ", all-qp, front-ends"
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog=f"sections:{listing}\n\ngroups: {groups}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add, installed = parser.add_argument, solvers.installed()
    names = {"type": some_of(installed), "metavar": "A,B"}
    add("sections", nargs="+", metavar="section", help="a section, or a group of them")
    add("--solvers", **names, default=installed, help=f"of {', '.join(installed)}")
    add("--only", metavar="A,B", default="", help="the problems with one of these in their name")
    add("--limit", type=float, metavar="SECONDS", help="the time limit of each solve in a race")
    add("--jobs", type=int, default=1, help="solves of a race at a time, each on its own core")
    add("--parts", type=some_of(PARTS), metavar="A,B", default=list(PARTS), help="to switch off")
    add("--record", type=Path, metavar="JSON", help="save solves and tables; skip saved solves")
    add("--forget", **names, default=(), help="drop these solvers from the record first")
    add("--pictures", type=Path, metavar="FOLDER", help="save the profiles of netlib and milp")
    return parser


def main():
    parser = make_parser()
    given = parser.parse_args()
    names = [name for word in given.sections for name in GROUPS.get(word, [word])]
    if unknown := set(names) - set(SECTIONS):
        parser.error(f"no section {min(unknown)!r}; there are {', '.join([*SECTIONS, *GROUPS])}")
    if given.jobs < 1 or (given.limit is not None and not given.limit > 0):
        parser.error("the limit and the number of jobs must be positive")
    if given.pictures and not given.pictures.is_dir():
        parser.error(f"no folder {given.pictures}")
    if not adaptive_lp.COMPILED:
        parser.error("adaptive_lp is not compiled, so its times would mean nothing")
    try:
        record = Record(given.record, given.forget)
    except ValueError as reason:
        parser.error(f"cannot use the record: {reason}")

    report = Report(record, given.pictures)
    only = given.only.split(",")
    bench = Bench(report, record, given.solvers, only, given.limit, given.jobs, given.parts)
    print(
        f"{solvers.versions(given.solvers)}; Python {platform.python_version()} on "
        f"{platform.machine()}, {os.cpu_count()} cores.\n"
        "Means are geometric. Times are shifted by 10 ms for LPs and by 0.1 s for integer "
        "programs, but by 1 s for miplib2017 and energy.\n"
        "An unsolved problem counts as the time limit."
    )
    if not public_problems.FOLDER.parent.is_dir():
        report.note("Only generated problems are measured: there is no folder ../shared.")
    began = time.perf_counter()
    for name in dict.fromkeys(names):
        print(f"[{time.perf_counter() - began:4.0f} s] {name}", file=sys.stderr)
        SECTIONS[name](bench)
    report.close()
    return 1 if report.faults else 0


if __name__ == "__main__":
    sys.exit(main())
