"""Solves generated models with large amounts, and counts the wrong answers by kind."""

import argparse
import hashlib
import pickle
import sys
import time
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import NamedTuple
from unittest import mock

if __name__ == "__main__":  # test this checkout, and not another that is installed
    sys.path[1:1] = map(str, Path(__file__).resolve().parents[1:3])

from amount_judge import is_unfinished, judge
from amount_models import KINDS, LP_KINDS, case
from exact_audit import FailedAudit, audited
from long_search import cuts_in_the_tree, early_second_root

from adaptive_lp import solve
from adaptive_lp.integer import solve as course
from adaptive_lp.integer.presolve.scaling import scaled


def without(step):
    return lambda: mock.patch(f"adaptive_lp.integer.{step}", lambda *_: None)


def scaled_first():
    """Presolve as a restart meets it: in units where a cent may be 1e-8."""
    presolve_program = course.presolve_program

    def presolve(program, postsolve, context):
        return presolve_program(*scaled(program, postsolve), context)

    return mock.patch.object(course, "presolve_program", presolve)


PRESOLVE_AT_ANY_SIZE = partial(mock.patch, "adaptive_lp.solver.TOO_SMALL_TO_PRESOLVE", -1)
NO_BRIEF_SEARCH = without("root.Root.search_briefly")
NO_HEURISTICS = without("heuristics.schedule.HeuristicSchedule.run_those_due")

# For each way, its options and its changes to the solver.
LP_WAYS = {
    "default": ({}, []),
    "presolve": ({}, [PRESOLVE_AT_ANY_SIZE]),
    "interior": ({"interior": True}, []),
    "presolve_interior": ({"interior": True}, [PRESOLVE_AT_ANY_SIZE]),
    "classic": ({"method": "classic"}, []),
    "two_phase": ({"method": "two_phase"}, []),
    "presolve_two_phase": ({"method": "two_phase"}, [PRESOLVE_AT_ANY_SIZE]),
}
INTEGER_WAYS = {
    "default": ({}, []),
    "no_presolve": ({"presolve": False}, []),
    "cuts": ({}, [NO_BRIEF_SEARCH]),
    "scaled_presolve": ({}, [scaled_first]),
    "cuts_no_presolve": ({"presolve": False}, [NO_BRIEF_SEARCH]),
    "bare_cuts": ({}, [NO_BRIEF_SEARCH, NO_HEURISTICS]),
    "bare_cuts_no_presolve": ({"presolve": False}, [NO_BRIEF_SEARCH, NO_HEURISTICS]),
    "tree_cuts": ({"presolve": False}, [cuts_in_the_tree, NO_HEURISTICS]),
    "second_root": ({}, [early_second_root]),
}
VERDICTS = ("wrong", "crashed", "bad step", "unfinished")
AUDIT_SLOWDOWN = 10


class Outcome(NamedTuple):
    kind: str
    seed: int
    way: str
    verdict: str  # "right", or one of VERDICTS
    reason: str
    seconds: float
    steps: Counter  # those audited, by kind

    def __str__(self):
        return f"{self.verdict}: {self.kind} {self.seed} {self.way}: {self.reason}"


def solve_in_way(problem, way, time_limit=5, **more):
    options, changes = (INTEGER_WAYS if problem.is_discrete else LP_WAYS)[way]
    with ExitStack() as stack:
        for change in changes:
            stack.enter_context(change())
        return solve(problem, time_limit=time_limit, **options, **more)


def cached_case(kind, seed, cache):
    if cache is None:
        return case(kind, seed)
    path = cache / kind / f"{seed}.pickle"
    try:
        return pickle.loads(path.read_bytes())
    except (FileNotFoundError, EOFError, pickle.UnpicklingError):  # absent, or half written
        made = case(kind, seed)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(pickle.dumps(made))
        return made


def fingerprint():
    """Names the cache, so that a changed generator or reference never meets old pickles."""
    here = Path(__file__).parent
    paths = sorted([*here.glob("amount_*.py"), *here.glob("exact_*.py")])
    sources = [
        path.read_bytes() for path in paths if path.stem not in ("amount_judge", "exact_audit")
    ]
    return hashlib.sha256(b"".join(sources)).hexdigest()[:12]


def run_case(kind, seed, all_ways=False, time_limit=5, cache=None, audit=False):
    """An `Outcome` for each way in which the case is solved."""
    problem, reference = cached_case(kind, seed, cache)
    ways, outcomes = list(LP_WAYS if kind in LP_KINDS else INTEGER_WAYS), []
    for way in ways if all_ways else [ways[seed % len(ways)]]:
        began, steps = time.perf_counter(), Counter()
        try:
            result = solve_in_way(problem, way, time_limit)
            if audit and problem.is_discrete:  # apart, so that its time counts towards no limit
                with audited() as checks:
                    solve_in_way(problem, way, AUDIT_SLOWDOWN * time_limit)
                steps = checks.counts
        except FailedAudit as error:
            seconds, verdict, reason = result.time, "bad step", str(error)
        except Exception as error:
            seconds, verdict, reason = time.perf_counter() - began, "crashed", repr(error)
        else:
            seconds, verdict, reason = result.time, "right", ""
            if result.status == "interrupted":  # the solver takes Ctrl-C for itself
                raise KeyboardInterrupt
            if fault := judge(problem, reference, result):
                verdict, reason = "wrong", f"{fault} ({result.status})"
            elif is_unfinished(result):
                verdict, reason = "unfinished", str(result.status)
        outcomes.append(Outcome(kind, seed, way, verdict, reason, seconds, steps))
    return outcomes


def report(outcomes, kinds, show):
    print(f"{'kind':20}", *(f"{h:>10}" for h in ("solves", *VERDICTS, "mean ms", "worst ms")))
    groups = {kind: [o for o in outcomes if o.kind == kind] for kind in kinds}
    for name, group in {**groups, "all": outcomes}.items():
        if group:
            counts, times = Counter(o.verdict for o in group), [1000 * o.seconds for o in group]
            cells = [f"{n:10}" for n in (len(group), *(counts[v] for v in VERDICTS))]
            print(f"{name:20}", *cells, f"{sum(times) / len(times):10.1f} {max(times):10.1f}")
    steps = Counter()
    for outcome in outcomes:
        steps.update(outcome.steps)
    if steps:
        print("audited:", ", ".join(f"{count} {name}" for name, count in steps.most_common()))
    for verdict in VERDICTS:
        for group in groups.values():
            for outcome in [o for o in group if o.verdict == verdict][:show]:
                print(outcome)


def main(argv=None):
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=1000, help="problems, over all the kinds")
    parser.add_argument("--first", type=int, default=0, help="the first seed of each kind")
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=list(KINDS))
    parser.add_argument("--jobs", type=int, default=1, help="processes")
    parser.add_argument("--cache", type=Path, help="a folder for problems and their references")
    parser.add_argument("--all-ways", action="store_true", help="solve each problem in every way")
    parser.add_argument("--time-limit", type=float, default=5, help="seconds for each solve")
    parser.add_argument("--show", type=int, default=3, help="failures listed by kind and verdict")
    parser.add_argument("--audit", action="store_true", help="check each step of each search")
    args = parser.parse_args(argv)
    kinds = [args.kinds[k % len(args.kinds)] for k in range(args.count)]
    seeds = [args.first + k // len(args.kinds) for k in range(args.count)]
    cache = args.cache and args.cache / fingerprint()
    settings = {name: getattr(args, name) for name in ("all_ways", "time_limit", "audit")}
    run = partial(run_case, cache=cache, **settings)
    if args.jobs == 1:
        batches = list(map(run, kinds, seeds))
    else:
        with ProcessPoolExecutor(args.jobs) as pool:
            batches = list(pool.map(run, kinds, seeds, chunksize=25))
    outcomes = [outcome for batch in batches for outcome in batch]
    report(outcomes, args.kinds, args.show)
    return int(any(outcome.verdict in VERDICTS[:3] for outcome in outcomes))


if __name__ == "__main__":
    sys.exit(main())
