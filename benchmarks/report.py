"""Prints Markdown tables, and collects the targets and the wrong answers of a run."""

import math

import numpy as np

TIME_SHIFT = 0.01  # seconds
ITERATION_SHIFT = 10


def mean(values, shift=0.0):
    """The shifted geometric mean, or None if a value is missing."""
    if None in values:
        return None
    return math.exp(np.mean(np.log(np.add(values, shift)))) - shift


def seconds(value):
    if value is None:
        return "–"
    scale, unit = (1, "s") if value >= 1 else (1e3, "ms") if value >= 1e-3 else (1e6, "µs")
    return f"{_three_digits(value * scale)} {unit}"


def mebibytes(value):
    return f"{value / 2**20:.1f} MiB"


def count(value):
    return "–" if value is None else f"{value:,.0f}"


def times(value):
    return f"{value:.2f}×"


def ratio(ours, peer):
    return times(ours / peer) if ours is not None and peer else "–"


def size(problem):
    return "{:,} × {:,}".format(*problem.shape)


def _three_digits(value):
    return f"{value:.{0 if value >= 100 else 1 if value >= 10 else 2}f}"


class Report:
    def __init__(self, profile_path=None):
        self.profile_path = profile_path
        self.targets = []
        self.faults = []

    def table(self, title, header, rows, note=""):
        cells = [[str(cell) for cell in row] for row in [header, *rows]]
        widths = [max(3, *map(len, column)) for column in zip(*cells, strict=True)]
        cells.insert(1, ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])])
        print(f"\n## {title}\n")
        for first, *rest in cells:
            print("|", " | ".join([first.ljust(widths[0]), *map(str.rjust, rest, widths[1:])]), "|")
        self.note(note)

    def note(self, text):
        print(f"\n{text}\n" if text else "", end="", flush=True)

    def target(self, work, peer_name, ours, peer, limit, clp=None, unit=seconds):
        """Adds a row to the last table: `ours` is to be at most `limit` times `peer`."""
        verdict = "met" if ours <= limit * peer else "**missed**"
        figures = [unit(ours), unit(peer), ratio(ours, peer), f"≤ {limit:.3g}×", verdict]
        self.targets.append([work, peer_name, *figures, ratio(ours, clp)])

    def fault(self, text):
        if text not in self.faults:
            self.faults.append(text)

    def close(self):
        if self.targets:
            header = ["work", "against", "ours", "theirs", "ratio", "target", "", "ratio to Clp"]
            self.table("Targets", header, self.targets)
        if self.faults:
            self.note("## Wrong or missing answers")
            self.note("\n".join(f"- {fault}" for fault in self.faults))
        else:
            self.note("Every answer passed its check.")
