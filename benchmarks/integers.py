"""Measures integer programs beside HiGHS, CBC and SCIP, checks our answers, and prints tables.

    python benchmarks/integers.py --record runs.json    # everything, which takes hours
    python benchmarks/integers.py main teaching         # some sections

The exit code is 1 if an answer or a bound of ours is wrong. A missed target does not change it.
"""

import argparse
import os
import sys
from pathlib import Path

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # before NumPy loads
sys.path.insert(1, str(Path(__file__).resolve().parents[1] / "tests"))  # for the checker

import integer_cases
import integer_sections
from integer_report import IntegerReport
from integer_runs import Record, Runs
from integer_solvers import SOLVERS, TITLES, installed

import adaptive_lp

BESIDE_PEERS = ("main", "teaching", "hard", "first", "pyomo", "generated")
OURS_ALONE = ("threads", "parts", "answers")
SECTIONS = {name: getattr(integer_sections, name) for name in BESIDE_PEERS + OURS_ALONE}


def solver_names(text):
    if unknown := set(text.split(",")) - set(installed()):
        raise argparse.ArgumentTypeError(f"no {min(unknown)}; there are {', '.join(installed())}")
    return [name for name in SOLVERS if name in text.split(",")]


def make_parser():
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="sections:" + "".join(f"\n  {n:<10} {run.__doc__}" for n, run in SECTIONS.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add, names = parser.add_argument, {"type": solver_names, "metavar": "A,B"}
    add("sections", nargs="*", metavar="section", help="by default, all")
    add("--limit", type=float, metavar="SECONDS", help="in place of 20, and of 60 for hard")
    add("--solvers", **names, default=installed(), help=f"of {', '.join(SOLVERS)}")
    add("--only", metavar="A,B", default="", help="the problems with one of these in their name")
    add("--jobs", type=int, default=1, help="solves at a time, each on a core of its own")
    add("--record", type=Path, metavar="JSON", help="save each solve here; skip those that it has")
    add("--forget", **names, default=(), help="drop these solvers from the record first")
    add("--profile", metavar="PNG", help="save the performance profile of main here")
    return parser


def main():
    parser = make_parser()
    given = parser.parse_args()
    if unknown := set(given.sections) - set(SECTIONS):
        parser.error(f"no section {min(unknown)!r}; there are {', '.join(SECTIONS)}")
    if given.limit is not None and not given.limit > 0:
        parser.error("the limit must be positive")
    if not adaptive_lp.COMPILED:
        parser.error("the times of an interpreted adaptive_lp would mean nothing")
    try:
        record = Record(given.record, given.forget)
    except ValueError as reason:
        parser.error(f"cannot use the record: {reason}")
    report = IntegerReport(given.profile)
    runs = Runs(report, record, given.solvers, given.limit, given.only.split(","), given.jobs)
    print(
        f"{', '.join(map(TITLES.get, given.solvers))}, to a gap of 0.01% on one thread. Means are "
        "geometric, and those of times are shifted by 0.1 s.\nAn unsolved problem counts as the "
        "time limit. CBC rounds its times to 10 ms."
    )
    if not integer_cases.FOLDER.is_dir():
        report.note(f"Only generated problems are measured: {integer_cases.ABSENT}.")
    for name in given.sections or SECTIONS:
        if name in BESIDE_PEERS or "ours" in given.solvers:
            SECTIONS[name](runs, report)
    if runs.peers_faults:
        report.note("## Peers' answers that count as unsolved")
        report.note("\n".join(f"- {fault}" for fault in sorted(runs.peers_faults)))
    report.close()
    return 1 if report.faults else 0


if __name__ == "__main__":
    sys.exit(main())
