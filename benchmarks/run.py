"""Measures adaptive-lp beside its peers, checks every answer, and prints Markdown tables.

    python benchmarks/run.py                  # everything
    python benchmarks/run.py netlib control   # some sections

The exit code is 1 if an answer is wrong or missing. A missed target does not change it.
"""

import argparse
import os
import platform
import sys
import time
from pathlib import Path

os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")  # before NumPy loads
sys.path.insert(1, str(Path(__file__).resolve().parents[1] / "tests"))  # for the checker

import claims
import clp_peer
import hard_problems
import highs_peer
import public_problems
import scale
import small_problems
import speed
from report import Report

import adaptive_lp

SECTIONS = {
    section.__name__: section
    for section in (
        *(speed.netlib, speed.large, speed.wide, speed.dense, speed.pyomo, speed.again),
        *(speed.reading, scale.memory, scale.growth, scale.stopping, speed.families),
        *(claims.gap, claims.guesses, claims.control, claims.methods, claims.canonical),
        *(claims.threads, claims.poor, hard_problems.hard, hard_problems.storage),
        *(small_problems.tiny, small_problems.pendulum),
    )
}
NEED_PUBLIC_PROBLEMS = ("netlib", "large", "wide", "reading", "memory", "hard", "poor")


def parse_arguments():
    listing = "\n".join(f"  {name:<10} {run.__doc__}" for name, run in SECTIONS.items())
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog=f"sections:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("sections", nargs="*", metavar="section", help="by default, all")
    parser.add_argument("--profile", metavar="PNG", help="save Netlib's performance profile here")
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.sections if name not in SECTIONS]:
        parser.error(f"no section {unknown[0]!r}; there are {', '.join(SECTIONS)}")
    if not adaptive_lp.COMPILED:
        parser.error("adaptive_lp is not compiled, so its times would mean nothing")
    return arguments


def main():
    arguments, began = parse_arguments(), time.perf_counter()
    report = Report(arguments.profile)
    clp = f"Clp {clp_peer.version()}" if clp_peer.INSTALLED else "no Clp"
    print(
        f"adaptive-lp {adaptive_lp.__version__}, HiGHS {highs_peer.empty().version()}, {clp}; "
        f"Python {platform.python_version()} on {platform.machine()}, {os.cpu_count()} cores.\n"
        "Means are geometric. Those of times beside a peer are shifted by 10 ms, "
        "and those of iterations by 10."
    )
    for name in arguments.sections or SECTIONS:
        if name in NEED_PUBLIC_PROBLEMS and not public_problems.FOLDER.is_dir():
            report.note(f"Skipped {name}: {public_problems.ABSENT}.")
        else:
            print(f"[{time.perf_counter() - began:4.0f} s] {name}", file=sys.stderr)
            SECTIONS[name](report)
    report.close()
    return 1 if report.faults else 0


if __name__ == "__main__":
    sys.exit(main())
