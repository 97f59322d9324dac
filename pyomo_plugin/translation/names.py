"""The names of many components at once."""

from collections.abc import Iterable
from typing import Any

from pyomo.core.base.component_namer import index_repr
from pyomo.core.base.constraint import ConstraintData
from pyomo.core.base.var import VarData


def names_of(components: Iterable[Any]) -> list[str]:
    """Each `.name`. Pyomo builds the whole path for every member; here it is built once for all."""
    names, holder, stem = [], None, ""
    for component in components:
        is_member = type(component) is VarData or type(component) is ConstraintData
        parent = component.parent_component() if is_member else None
        if parent is None:
            names.append(str(component.name))
            continue
        if parent is not holder:
            holder, stem = parent, parent.name
        names.append(stem + index_repr(component._index))
    return names
