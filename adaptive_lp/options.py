"""Every option, its default and its meaning."""

import dataclasses
import difflib
import math
import numbers
import os
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, TextIO

import numpy as np

from adaptive_lp.core.tolerances import LEAST_ROUNDING, ROUNDING
from adaptive_lp.errors import OptionError

METHODS = ("auto", "two_phase", "classic")
TOLERANCE_RANGE = (1e-11, 1e-2)
MOST_THREADS = 1024
LARGEST_SEED = 2**32 - 1
LARGEST_POOL = 2**31 - 1
# What an inner solve inherits: how to solve, how accurately, and with what resources. An option
# that says which answers are good enough, or wanted, belongs to the user's own problem alone.
CARRIED_OVER = (
    *("method", "presolve", "interior", "feasibility_tolerance", "optimality_tolerance"),
    *("time_limit", "iteration_limit", "node_limit", "threads", "tree_memory", "log"),
    "seed",
)
_Check = Callable[[str, Any], Any]


def _option(default: Any, meaning: str) -> Any:
    return field(default=default, metadata={"meaning": meaning})


@dataclass(frozen=True)
class Options:
    """The options of `solve` and `Solver`. Each field's `metadata["meaning"]` describes it."""

    epsilon: float = _option(0.0, "stop at a solution proven to be within this much of the optimum")
    relative_epsilon: float = _option(
        0.0, "stop at a solution proven within this share of max(1, |objective|) of the optimum"
    )
    method: str = _option(
        "auto",
        "auto: the fastest variant; two_phase: find a plan, then keep it feasible; "
        "classic: the published method, with short steps and no presolve or scaling",
    )
    presolve: bool = _option(True, "simplify the problem before a solve from cold")
    time_limit: float | None = _option(None, "stop after this many seconds")
    iteration_limit: int | None = _option(None, "stop after this many changes of support")
    feasibility_tolerance: float = _option(1e-7, "how far a solution may break a bound")
    optimality_tolerance: float = _option(
        1e-7, "how far an estimate or a potential may have the wrong sign"
    )
    log: bool | TextIO = field(
        default=False, metadata={"meaning": "print progress, or write it to the given text stream"}
    )
    node_limit: int | None = _option(None, "stop an integer program after this many nodes")
    threads: int = _option(
        1, "threads to solve with, of which an LP uses two at most; 0 means all cores"
    )
    mip_gap: float = _option(
        0.0, "stop an integer program within this share of |objective|; no effect on an LP"
    )
    mip_absolute_gap: float = _option(
        0.0, "stop an integer program within this much of the optimum; no effect on an LP"
    )
    tree_memory: float = _option(1024.0, "the mebibytes that open nodes may take")
    interior: bool | str = _option(
        "auto", "whether to take a guess from interior steps; auto: where they promise to pay"
    )
    seed: int = _option(0, "another seed breaks ties in another way, and so changes the route")
    cutoff: float | None = _option(None, "accept no solution whose objective is worse than this")
    solution_limit: int | None = _option(
        None, "stop an integer program after this many ever better solutions"
    )
    pool_size: int = _option(1, "find this many of an integer program's best solutions")
    pool_gap: float = _option(
        math.inf, "keep in the pool only what is within this share of |objective| of the best"
    )
    progress: bool = _option(False, "show a live bar of the closing gap")
    statistics: bool = _option(False, "print the counts of each kind of cut and each heuristic")

    def __post_init__(self) -> None:
        for name, check in _CHECKS.items():
            self.__dict__[name] = check(name, self.__dict__[name])

    def replace(self, **changes: Any) -> "Options":
        """Returns these options with some changed. An unknown name raises `OptionError`."""
        for name in changes:
            if name not in self.__dict__:
                close = difflib.get_close_matches(name, self.__dict__, n=1)
                known = f"the options are {', '.join(self.__dict__)}"
                hint = f"did you mean {close[0]!r}?" if close else known
                raise OptionError(f"unknown option {name!r}; {hint}")
        if not changes:
            return self
        if type(self) is not Options:  # a subclass may have checks of its own
            return dataclasses.replace(self, **changes)
        stored = self.__dict__.copy()
        for name in changes if len(changes) == 1 else _CHECKS:  # one change needs no order
            if name in changes:
                stored[name] = _CHECKS[name](name, changes[name])
        return _trusted(stored)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """An option that a stored copy does not know takes its default."""
        self.__dict__.update(DEFAULT_OPTIONS.__dict__ | state)


def _number(least: float, most: float, is_count: bool = False, may_be_none: bool = False) -> _Check:
    """Returns the check of a number in this range. An infinite count becomes None."""

    def check(name: str, value: Any) -> Any:
        if value is None and may_be_none:
            return None
        is_number = type(value) in (float, int) or (
            isinstance(value, numbers.Real) and not isinstance(value, bool)
        )
        if not is_number or not least <= value <= most:
            raise _refusal(name, value, f"a number from {least:.10g} to {most:.10g}")
        number = float(value if abs(value) == math.inf else max(min(value, 1e308), -1e308))
        if not is_count:
            return number
        if number != math.inf and not number.is_integer():
            raise _refusal(name, number, "an integer")
        return None if number == math.inf else int(number)

    return check


def _method(name: str, value: Any) -> Any:
    if not isinstance(value, str) or value not in METHODS:
        raise _refusal(name, value, f"one of {', '.join(METHODS)}")
    return value


def _switch(name: str, value: Any) -> Any:
    if not _is_switch(value):
        raise _refusal(name, value, "True or False")
    return value


def _switch_or_auto(name: str, value: Any) -> Any:
    if isinstance(value, str) and value == "auto":
        return value
    if not _is_switch(value):
        raise _refusal(name, value, '"auto", True or False')
    return bool(value)


def _switch_or_stream(name: str, value: Any) -> Any:
    if not _is_switch(value) and not hasattr(value, "write"):
        raise _refusal(name, value, "True, False or a text stream")
    return value


def _refusal(name: str, value: Any, wanted: str) -> OptionError:
    return OptionError(f"option {name} must be {wanted}, not {value!r}")


def _is_switch(value: Any) -> bool:
    if type(value) is bool:  # asking an abstract class is slow
        return True
    return isinstance(value, numbers.Integral | np.bool_) and value in (0, 1)


# Each takes the option's name and what the caller gave, and returns what to store.
_CHECKS: dict[str, _Check] = {
    "epsilon": _number(0.0, math.inf),
    "relative_epsilon": _number(0.0, math.inf),
    "feasibility_tolerance": _number(*TOLERANCE_RANGE),
    "optimality_tolerance": _number(*TOLERANCE_RANGE),
    "time_limit": _number(0.0, math.inf, may_be_none=True),
    "iteration_limit": _number(0.0, math.inf, is_count=True, may_be_none=True),
    "node_limit": _number(0.0, math.inf, is_count=True, may_be_none=True),
    "threads": _number(0.0, MOST_THREADS, is_count=True),
    "mip_gap": _number(0.0, math.inf),
    "mip_absolute_gap": _number(0.0, math.inf),
    "tree_memory": _number(0.0, math.inf),
    "pool_gap": _number(0.0, math.inf),
    "seed": _number(0.0, LARGEST_SEED, is_count=True),
    "pool_size": _number(1.0, LARGEST_POOL, is_count=True),
    "solution_limit": _number(1.0, math.inf, is_count=True, may_be_none=True),
    "cutoff": _number(-math.inf, math.inf, may_be_none=True),
    "method": _method,
    "presolve": _switch,
    "progress": _switch,
    "statistics": _switch,
    "interior": _switch_or_auto,
    "log": _switch_or_stream,
}
DEFAULT_OPTIONS = Options()


def carried_over(options: Options) -> dict[str, Any]:
    """Returns the keywords that a solve made on behalf of another one inherits from it."""
    return {name: getattr(options, name) for name in CARRIED_OVER}


def inner_options(options: Options, **changes: Any) -> Options:
    """Returns the defaults with `carried_over(options)` and then `changes`, which go unchecked."""
    return _trusted(DEFAULT_OPTIONS.__dict__ | carried_over(options) | changes)


def _trusted(values: dict[str, Any]) -> Options:
    """Wraps a value for each option, with no check and no copy."""
    options = object.__new__(Options)
    object.__setattr__(options, "__dict__", values)
    return options


def thread_count(options: Options) -> int:
    return options.threads or os.cpu_count() or 1


def ceiling_of(options: Options, sense: str) -> float:
    """Returns the worst objective of the minimising form that the option `cutoff` accepts."""
    if options.cutoff is None:
        return math.inf
    return with_rounding(options.cutoff if sense == "min" else -options.cutoff)


def with_rounding(limit: float) -> float:
    """Raises a limit on the objective, so that one which equals it but for rounding is within."""
    return limit + LEAST_ROUNDING + 10.0 * ROUNDING * abs(limit) if math.isfinite(limit) else limit
