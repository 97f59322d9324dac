"""Loads and solves one problem in a process of its own, and prints the cost as JSON.

    python footprint.py ours|highs PATH [OPTION=VALUE ...]

PATH is an MPS file or a pickled problem, and the options are HiGHS's.
Memory is Linux's high-water mark, above the imports.
"""

import json
import pickle
import re
import sys
import time
from pathlib import Path

import highs_peer

import adaptive_lp

STATUS = Path("/proc/self/status")


def memory(field):
    return 1024 * int(re.search(rf"{field}:\s*(\d+) kB", STATUS.read_text())[1])


def load(path):
    if path.suffix == ".mps":
        return adaptive_lp.read(path, relax_integrality=True)
    with path.open("rb") as stream:
        return pickle.load(stream)


def main(solver, path, *settings):
    path, imports = Path(path), memory("VmRSS")
    if solver == "ours":
        problem = load(path)
        began = time.perf_counter()
        objective = adaptive_lp.solve(problem).objective
        seconds = time.perf_counter() - began
    else:
        options = {"solve_relaxation": True, **dict(each.split("=") for each in settings)}
        if path.suffix == ".mps":
            highs = highs_peer.empty(**options)
            highs.readModel(str(path))
        else:
            highs = highs_peer.load(load(path), **options)
        answer = highs_peer.run(highs)
        objective, seconds = answer.objective, answer.time
    print(json.dumps({"objective": objective, "time": seconds, "peak": memory("VmHWM") - imports}))


if __name__ == "__main__":
    main(*sys.argv[1:])
