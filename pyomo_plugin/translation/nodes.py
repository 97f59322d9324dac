"""Sorts the nodes of Pyomo's expression trees into the few kinds that a linear form needs."""

import numbers
from typing import Any

from pyomo.core.expr import numeric_expr as expressions
from pyomo.core.expr.base import ExpressionBase, NPV_Mixin
from pyomo.core.pyomoobject import PyomoObject

NUMBER = 0  # anything that is not Pyomo's
VARIABLE = 1
PARAMETER = 2  # a leaf whose value may change, or a call of an external function
SUM = 3
PRODUCT = 4
NEGATION = 5
DIVISION = 6
POWER = 7
NAMED = 8
CHOICE = 9  # Expr_if
GROWING_SUM = 10  # one that `linear_expression` has not closed, which `+=` changes in place
FUNCTION = 11  # any other operation; it is linear only when its arguments are constant

_kinds: dict[type, int] = {}


def kind_of(node: Any) -> int:
    kind = _kinds.get(type(node))
    if kind is None:
        kind = _kinds[type(node)] = _classify(node)
    return kind


def _classify(node: Any) -> int:
    if isinstance(node, numbers.Number) or not isinstance(node, PyomoObject):
        return NUMBER
    if node.is_variable_type():
        return VARIABLE
    if node.is_named_expression_type():
        return NAMED
    if isinstance(node, expressions.Expr_ifExpression):
        return CHOICE
    if isinstance(node, expressions.ExternalFunctionExpression):
        return PARAMETER
    if hasattr(node, "make_immutable"):
        return GROWING_SUM
    if isinstance(node, NPV_Mixin):
        return FUNCTION
    for operation, kind in (
        (expressions.SumExpression, SUM),
        (expressions.ProductExpression, PRODUCT),
        (expressions.NegationExpression, NEGATION),
        (expressions.DivisionExpression, DIVISION),
        (expressions.PowExpression, POWER),
        (ExpressionBase, FUNCTION),
    ):
        if isinstance(node, operation):
            return kind
    return PARAMETER
