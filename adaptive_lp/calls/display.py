"""Connects the log, the statistics and the progress bar to one solve."""

import sys
from collections.abc import Callable
from contextlib import closing, nullcontext

from adaptive_lp.calls.log import Log
from adaptive_lp.calls.progress_bar import ProgressBar
from adaptive_lp.monitor import Monitor, SearchRecord, StepsRecord
from adaptive_lp.problem import Problem
from adaptive_lp.result import Result


def shown(problem: Problem, monitor: Monitor, solve: Callable[[], Result]) -> Result:
    """Runs `solve` with the displays that the options ask for. The user's watch must be set."""
    options = monitor.options
    monitor.steps = StepsRecord(monitor)
    with closing(ProgressBar(problem, monitor)) if options.progress else nullcontext() as bar:
        stream = options.log if hasattr(options.log, "write") else sys.stdout
        log = Log(problem, monitor, stream, nullcontext if bar is None else bar.lifted)
        if options.log or options.statistics:
            monitor.record = SearchRecord()
        if options.log:
            log.begin()
        result = solve()
        if options.log:
            log.end(result)
        if bar is not None:
            bar.end(result)
    if options.statistics:  # once the bar has ended its line
        log.write_statistics()
    return result
