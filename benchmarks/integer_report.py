"""The tables that the sections on integer programs share."""

import math

from integer_runs import is_solved
from integer_solvers import TITLES
from report import Report, count, mean, ratio, seconds

TIME_SHIFT = 0.1  # seconds
NODE_SHIFT = 100


def mean_time(outcomes):
    return mean([outcome.time for outcome in outcomes], TIME_SHIFT)


def mean_nodes(outcomes):
    return mean([outcome.nodes for outcome in outcomes], NODE_SHIFT)


def solved(outcomes):
    return sum(map(is_solved, outcomes))


def percent(gap):
    return "–" if math.isinf(gap) else f"{gap:.2%}"


def time_or_status(outcome):
    return seconds(outcome.time) if is_solved(outcome) else outcome.status.replace("_", " ")


def peers_of(race):
    return [solver for solver in race if solver != "ours"]


class IntegerReport(Report):
    def each_problem(self, title, cases, race):
        header = [word for solver in race for word in (TITLES[solver], "nodes", "gap")]
        rows = [[case.name] for case in cases]
        for outcomes in race.values():
            for row, outcome in zip(rows, outcomes, strict=True):
                row += time_or_status(outcome), count(outcome.nodes), percent(outcome.gap)
        self.table(title, ["problem", *header], rows)

    def means(self, title, cases, race, subsets):
        """`subsets` has a label and a test of a case for each row."""
        columns = {TITLES[solver]: outcomes for solver, outcomes in race.items()}
        if len(peers := peers_of(race)) > 1:
            by_case = zip(*(race[peer] for peer in peers), strict=True)
            columns["fastest peer"] = [min(each, key=lambda o: o.time) for each in by_case]
        others = list(columns)[1:] if "ours" in race else []
        rows = []
        for label, belongs in subsets.items():
            if places := [k for k, case in enumerate(cases) if belongs(case)]:
                parts = [[outcomes[k] for k in places] for outcomes in columns.values()]
                cells = [f"{seconds(mean_time(part))} ({solved(part)})" for part in parts]
                ratios = [ratio(mean_time(parts[0]), mean_time(part)) for part in parts[1:]]
                rows.append([label, len(places), *cells, *ratios[: len(others)]])
        header = ["problems", "count", *columns, *(f"to {other}" for other in others)]
        self.table(f"{title}: mean time (solved)", header, rows)

    def losses(self, cases, race):
        """Where the faster of HiGHS and CBC takes under half of our time, with the shift."""
        peers = [peer for peer in ("highs", "cbc") if peer in race]
        if "ours" not in race or not peers:
            return
        lost = []
        for k, (case, ours) in enumerate(zip(cases, race["ours"], strict=True)):
            peer = min(peers, key=lambda peer: race[peer][k].time)
            theirs = race[peer][k]
            if (factor := (ours.time + TIME_SHIFT) / (theirs.time + TIME_SHIFT)) > 2:
                own = time_or_status(ours), count(ours.nodes), percent(ours.gap)
                other = TITLES[peer], seconds(theirs.time), count(theirs.nodes)
                lost.append((factor, [case.name, *own, *other]))
        header = ["problem", "ours", "nodes", "gap", "peer", "time", "nodes"]
        rows = [row for _, row in sorted(lost, reverse=True)]
        self.table("Lost to HiGHS or CBC by more than a factor of two", header, rows)

    def versus(self, work, race, peer, figure, limit, unit=seconds):
        """A target for `figure` of our outcomes and the peer's, if both ran."""
        if race.get("ours") and peer in race:
            self.target(work, TITLES[peer], figure(race["ours"]), figure(race[peer]), limit, unit)

    def target(self, work, against, ours, theirs, limit, unit=seconds):
        figures = unit(ours), unit(theirs), ratio(ours, theirs), f"≤ {limit:g}×"
        self._add(ours <= limit * theirs, work, against, *figures)

    def least(self, work, against, ours, theirs, needed):
        self._add(ours >= needed, work, against, ours, theirs, "", f"≥ {needed}")

    def _add(self, is_met, *cells):
        self.targets.append([*cells, "met" if is_met else "**missed**"])

    def close(self):
        if rows := self.targets:
            self.table(
                "Targets", ["work", "against", "ours", "theirs", "ratio", "target", ""], rows
            )
        self.targets = []
        super().close()
