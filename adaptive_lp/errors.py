"""The errors that bad input raises. An infeasible or unbounded problem is a status instead."""


class InputError(ValueError):
    """Input that cannot be used. The message names the place at fault."""


class ProblemError(InputError):
    """Bad problem data, or a start or support that does not fit the problem."""


class OptionError(InputError):
    """An unknown option, or a value outside an option's range."""


class FormatError(InputError):
    """A file that cannot be read or written as a problem."""
