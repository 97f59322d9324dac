"""What is measured on integer programs, and the target for each figure."""

import functools
import statistics

import integer_cases
import integer_profile
import numpy as np
from integer_cases import MAIN
from integer_report import TIME_SHIFT, mean_nodes, mean_time, percent, solved, time_or_status
from integer_solvers import GAP, PARTS, TITLES
from report import count, mean, mebibytes, ratio, seconds

MOST_UNSOLVED = 4
VARIATIONS = {"as given": {}, "shuffled": {"shuffled": True}, "presolve off": {"presolve": False}}


def _by_group(cases):
    groups = {case.group: lambda other, case=case: other.group == case.group for case in cases}
    return groups | {"all": lambda case: True} if len(groups) > 1 else groups


def main(runs, report):
    """classic, families and applied: 107 problems"""
    if not (cases := runs.public(*MAIN)):
        return
    race, title = runs.race(cases), "classic, families and applied"
    report.each_problem(title.capitalize(), cases, race)
    thirds = {
        "seen in tuning": lambda case: not case.is_set_aside,
        "set aside in tuning": lambda case: case.is_set_aside,
    }
    report.means(title.capitalize(), cases, race, _by_group(cases) | thirds)
    report.losses(cases, race)
    for peer in ("highs", "cbc"):
        report.versus(f"{title}, mean", race, peer, mean_time, 0.7)
    if "ours" in race:
        needed = max(len(cases) - MOST_UNSOLVED, 0)
        report.least(f"the same, solved of {len(cases)}", "", solved(race["ours"]), "", needed)
    if report.profile_path:
        integer_profile.draw(race, report.profile_path)


def teaching(runs, report):
    """the models of textbooks, most of them tiny"""
    if cases := runs.public("teaching"):
        race = runs.race(cases)
        report.each_problem("Teaching", cases, race)
        report.means("Teaching", cases, race, _by_group(cases))
        report.versus("teaching, mean", race, "highs", mean_time, 0.4)


def hard(runs, report):
    """60 s each, with the gaps left in unit commitment, and peak memory"""
    if not (cases := runs.public("hard")):
        return
    race = runs.race(cases)
    report.each_problem("Hard", cases, race)
    report.means("Hard", cases, race, _by_group(cases))
    if {"ours", "highs"} <= race.keys():
        ours, theirs = solved(race["ours"]), solved(race["highs"])
        report.least(f"hard, solved of {len(cases)}", "HiGHS", ours, theirs, theirs)

    def mean_gap(outcomes):
        """A closed gap counts as the one asked for, and no plan as 100%."""
        return statistics.geometric_mean(min(max(each.gap, GAP), 1.0) for each in outcomes)

    commitment = runs.race([case for case in cases if "unit_commitment" in case.name])
    report.versus(
        "unit commitment, mean gap left", commitment, "highs", mean_gap, 1, "{:.3%}".format
    )

    peaks = {s: own for s, own in race.items() if all(each.peak is not None for each in own)}
    rows = [
        [case.name, *(mebibytes(own[k].peak) for own in peaks.values())]
        for k, case in enumerate(cases)
    ]
    report.table("Peak memory of the solve", ["problem", *map(TITLES.get, peaks)], rows)

    def mean_peak(outcomes):
        return mean([each.peak for each in outcomes], 2**20)

    report.versus("hard, mean peak memory", peaks, "highs", mean_peak, 1.5, mebibytes)


def first(runs, report):
    """time to the first plan, from the solves of main and hard"""
    cases = runs.public(*MAIN, "hard")
    race = {s: own for s, own in runs.race(cases).items() if s in ("ours", "highs")}

    def mean_wait(outcomes, belongs=lambda case: True):
        waits = [o.first_plan for o, case in zip(outcomes, cases, strict=True) if belongs(case)]
        return mean(waits, TIME_SHIFT)

    rows = [
        [label, *(seconds(mean_wait(own, belongs)) for own in race.values())]
        for label, belongs in _by_group(cases).items()
    ]
    report.table("Mean time to the first plan", ["problems", *map(TITLES.get, race)], rows)
    report.versus("time to the first plan, mean", race, "highs", mean_wait, 1)


def pyomo(runs, report):
    """all of Pyomo's solve() on two small models, beside glpk, cbc and highs"""
    import integer_pyomo

    owners = {name: "ours" if name == "adaptive" else name for name in integer_pyomo.installed()}
    names = [name for name, owner in owners.items() if owner in (*runs.solvers, "glpk")]
    rows = []
    for title in integer_pyomo.MODELS:
        found = {
            name: runs.record.get(
                owners[name],
                f"Pyomo, {title}",
                functools.partial(integer_pyomo.measure, title, name),
            )
            for name in names
        }
        rows.append([title, *(seconds(each["time"]) for each in found.values())])
        if (ours := found.pop("adaptive", None)) and found:
            for name, theirs in found.items():
                if not np.allclose(ours["optima"], theirs["optima"], rtol=2 * GAP):
                    report.fault(f"Pyomo, {title}: our optima differ from those of {name}")
            peer = min(found, key=lambda name: found[name]["time"])
            report.target(f"Pyomo, {title}", peer, ours["time"], found[peer]["time"], 0.5)
    report.table("All of Pyomo's solve(), median", ["model", *names], rows)


def threads(runs, report):
    """two threads, where one takes over 2 s and 1,000 nodes"""
    ones = {case: runs.outcome(case) for case in runs.public(*MAIN, "hard")}
    ones = {case: one for case, one in ones.items() if one.time > 2 and one.nodes > 1000}
    twos, rows = [runs.outcome(case, threads=2) for case in ones], []
    for (case, one), two in zip(ones.items(), twos, strict=True):
        cells = [(time_or_status(o), count(o.nodes), percent(o.gap)) for o in (one, two)]
        rows.append([case.name, *cells[0], *cells[1], ratio(two.time, one.time)])
    header = ["problem", "one thread", "nodes", "gap", "two threads", "nodes", "gap", "ratio"]
    report.table("Threads", header, rows)
    if ones:
        work = f"threads=2, mean of {len(ones)}"
        report.target(work, "one thread", mean_time(twos), mean_time(ones.values()), 0.7)


def parts(runs, report):
    """what each separator and heuristic is worth, on the problems of main and generated"""
    if not (cases := runs.public(*MAIN) + runs.chosen(integer_cases.generated())):
        return
    ways = [{}, *({"without": part} for part in PARTS)]
    runs.prepare([(case, "ours", way) for case in cases for way in ways])
    whole, rows = [runs.outcome(case) for case in cases], []
    for part in (None, *PARTS):
        own = [runs.outcome(case, without=part) for case in cases] if part else whole
        ratios = [ratio(figure(own), figure(whole)) for figure in (mean_time, mean_nodes)]
        rows.append([part or "nothing", solved(own), seconds(mean_time(own)), *ratios])
    header = ["switched off", f"solved of {len(cases)}", "mean time", "ratio", "ratio of nodes"]
    report.table("What each part is worth", header, rows)


def generated(runs, report):
    """lot sizing, batches, shift rosters, cutting stock and network design"""
    if cases := runs.chosen(integer_cases.generated()):
        race = runs.race(cases)
        report.each_problem("Generated", cases, race)
        report.means("Generated", cases, race, _by_group(cases))


def answers(runs, report):
    """ours alone on every folder: as given, shuffled, and with presolve off"""
    rows = []
    for group in ("teaching", "sets", *MAIN, "hard"):
        if cases := runs.public(group):
            runs.prepare([(case, "ours", way) for case in cases for way in VARIATIONS.values()])
            ways = [[runs.outcome(case, **way) for case in cases] for way in VARIATIONS.values()]
            cells = [f"{seconds(mean_time(own))} ({solved(own)})" for own in ways]
            wrong = sum(outcome.status == "wrong" for own in ways for outcome in own)
            rows.append([group, len(cases), *cells, wrong])
    report.table("Answers: mean time (solved)", ["folder", "count", *VARIATIONS, "wrong"], rows)
