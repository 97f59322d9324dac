"""The path under which stored pickles look for the classic solver."""

from pyomo_plugin.interfaces.classic import ClassicAdaptive

__all__ = ["ClassicAdaptive"]
