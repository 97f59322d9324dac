"""The error for a model that cannot be solved as it stands."""

from pyomo.contrib.solver.common.util import IncompatibleModelError

from adaptive_lp import InputError


class ModelError(IncompatibleModelError, InputError):
    """The model is no linear program, or its data is bad. The message names the component."""
