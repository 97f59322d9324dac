"""The path under which stored pickles look for the persistent solver."""

from pyomo_plugin.interfaces.persistent import Adaptive

__all__ = ["Adaptive"]
