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
CLEAR_GAIN = 1.08  # a smaller ratio of mean times may be noise
VARIATIONS = {"as given": {}, "shuffled": {"shuffled": True}, "presolve off": {"presolve": False}}


def _by_group(cases):
    groups = {case.group: lambda other, case=case: other.group == case.group for case in cases}
    return groups | {"all": lambda case: True} if len(groups) > 1 else groups


def _mean_gap(outcomes):
    """A closed gap counts as the one asked for, and no plan as 100%."""
    return statistics.geometric_mean(min(max(each.gap, GAP), 1.0) for each in outcomes)


def _mean_wait(outcomes):
    return mean([each.first_plan for each in outcomes], TIME_SHIFT)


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

    commitment = runs.race([case for case in cases if "unit_commitment" in case.name])
    report.versus(
        "unit commitment, mean gap left", commitment, "highs", _mean_gap, 1, "{:.3%}".format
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
        return _mean_wait([o for o, case in zip(outcomes, cases, strict=True) if belongs(case)])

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
    """what each part is worth on main and generated, and on hard if that is little"""
    if not (cases := runs.public(*MAIN) + runs.chosen(integer_cases.generated())):
        return
    figures = {"time": mean_time, "nodes": mean_nodes}
    slowdowns = _switch_off(runs, report, "What each part is worth", cases, PARTS, figures)
    if cases := runs.public("hard"):
        doubtful = [part for part in PARTS if slowdowns[part] < CLEAR_GAIN]
        figures = {"time": mean_time, "gap left": _mean_gap, "time to the first plan": _mean_wait}
        _switch_off(runs, report, "The doubtful parts on hard", cases, doubtful, figures)


def _switch_off(runs, report, title, cases, names, figures):
    """Tabulates the figures without each part, beside those with all. Returns those of time."""
    ways = {"nothing": {}} | {name: {"without": name} for name in names}
    runs.prepare([(case, "ours", way) for case in cases for way in ways.values()])
    found = {name: [runs.outcome(case, **way) for case in cases] for name, way in ways.items()}
    whole = found["nothing"]
    rows = [
        [name, solved(own), *(ratio(figure(own), figure(whole)) for figure in figures.values())]
        for name, own in found.items()
    ]
    report.table(title, ["switched off", f"solved of {len(cases)}", *figures], rows)
    return {name: mean_time(own) / mean_time(whole) for name, own in found.items()}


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
