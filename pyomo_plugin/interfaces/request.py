"""What one call of `solve` asks for, in either interface."""

import difflib
import os
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, fields
from typing import Any

from pyomo.contrib.solver.common.config import TextIO_or_Logger

from adaptive_lp import OptionError, Options

_OTHER_NAMES = {
    "time_limit": "tmlim sec seconds max_time max_cpu_time max_wall_time limits/time",
    "relative_epsilon": "mipgap ratio ratioGap mip_rel_gap rel_gap gapRel limits/gap",
    "epsilon": "allow allowableGap mip_abs_gap abs_gap MIPGapAbs absmipgap gapAbs limits/absgap",
    "iteration_limit": "simplex_iteration_limit maxIterations max_iter",
    "feasibility_tolerance": "primal_feasibility_tolerance primalTolerance FeasibilityTol",
    "optimality_tolerance": "dual_feasibility_tolerance dualTolerance OptimalityTol",
    "relax_integrality": "solve_relaxation",
    "log": "log_file",
    "threads": "",
}
_SWITCHES = ("presolve", "relax_integrality", "log")
_SWITCH_WORDS = {
    **dict.fromkeys(("on", "true", "yes", "1", "choose", "more"), True),
    **dict.fromkeys(("off", "false", "no", "0"), False),
}


def _plain(name: Any) -> str:
    """`TimeLimit`, `time_limit` and `--time-limit` are one name."""
    return str(name).lower().replace("_", "").replace("-", "").replace(" ", "")


_MEANING = {_plain(option.name): option.name for option in fields(Options)} | {
    _plain(name): ours for ours, others in _OTHER_NAMES.items() for name in (ours, *others.split())
}
_DEFAULTS = Options()


@dataclass
class Request:
    """Attributes:
    options: those for `adaptive_lp.Solver`, but for `log`.
    streams, logfile: where the log goes.
    find_constraints, find_objective: whether to take these from the model again.
    """

    options: dict[str, Any] = field(default_factory=dict)
    relax_integrality: bool = False
    warmstart: bool = False
    support: Any = None
    callback: Callable[[Any], Any] | None = None
    streams: list[Any] = field(default_factory=list)
    logfile: str | os.PathLike[str] | None = None
    find_constraints: bool = True
    find_objective: bool = True

    def take_config(self, config: Any) -> None:
        """Takes the settings of a `pyomo.contrib.solver` configuration."""
        self.take_options(config.solver_options.value())
        for name in ("time_limit", "rel_gap", "abs_gap"):
            if config[name] is not None:
                self.take_options({name: config[name]})
        self.take_streams(config.tee)
        self.find_constraints = config.auto_updates.check_for_new_or_removed_constraints
        self.find_objective = config.auto_updates.check_for_new_objective

    def take_options(self, given: Mapping[Any, Any]) -> None:
        """Takes options under our names or another solver's. None stands for the default."""
        for key, value in given.items():
            name = _MEANING.get(_plain(key))
            if name is None:
                _warn_of_unknown(key)
                continue
            if name == "log" and self._take_foreign_log(value):
                continue
            value = _parsed(name, value)
            if name == "relax_integrality":
                if value not in (None, False, True):
                    raise OptionError(f"option {key} must be True or False, not {value!r}")
                self.relax_integrality = bool(value)
            elif name == "threads":
                continue  # one solve runs on one thread
            elif value is None:
                self.options.pop(name, None)
            else:
                try:
                    _DEFAULTS.replace(**{name: value})
                except OptionError as error:
                    raise OptionError(f"{key}: {error}" if key != name else error) from None
                if name == "log":
                    self.take_streams(value)
                else:
                    self.options[name] = value

    def _take_foreign_log(self, value: Any) -> bool:
        """To GLPK and HiGHS the option is a file. To CBC it is a level, which prints nothing."""
        if isinstance(value, bool) or not isinstance(value, int | str | os.PathLike):
            return False
        if isinstance(value, int) or str(value).isdigit() or value == "":
            return True
        if str(value).strip().lower() in _SWITCH_WORDS:
            return False
        self.logfile = value
        return True

    def take_streams(self, tee: Any) -> None:
        """Takes True, a stream, a logger or a list of these."""
        for stream in [tee] if hasattr(tee, "write") else TextIO_or_Logger(tee):
            if not any(stream is taken for taken in self.streams):
                self.streams.append(stream)

    @contextmanager
    def log(self) -> Iterator[dict[str, Any]]:
        """The option that sends the solver's log where it is wanted."""
        if self.logfile is None:
            yield {"log": _Tee(self.streams)} if self.streams else {}
        else:
            with open(self.logfile, "w", encoding="utf-8") as file:
                yield {"log": _Tee([*self.streams, file])}


class _Tee:
    def __init__(self, streams: list[Any]) -> None:
        self._streams = streams

    def write(self, text: str) -> int:
        for stream in self._streams:
            stream.write(text)
        return len(text)

    def flush(self) -> None:
        for stream in self._streams:
            if hasattr(stream, "flush"):
                stream.flush()


def _parsed(name: str, value: Any) -> Any:
    """Options for solvers that run as programs are often given as text."""
    if not isinstance(value, str):
        return value
    if name in _SWITCHES:
        return _SWITCH_WORDS.get(value.strip().lower(), value)
    try:
        return float(value)
    except ValueError:
        return value


def _warn_of_unknown(key: Any) -> None:
    nearest = _MEANING[difflib.get_close_matches(_plain(key), _MEANING, n=1, cutoff=0.0)[0]]
    warnings.warn(
        f"adaptive has no option {key!r}, and ignores it; the nearest name is {nearest!r}",
        stacklevel=5,
    )
