"""What a solve gives back, always in the user's own variables, units and sense."""

import math
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from adaptive_lp.core.native import Floats, Ints
from adaptive_lp.core.validation import index_vector
from adaptive_lp.matrix import SparseMatrix
from adaptive_lp.problem import Problem
from adaptive_lp.result_views import as_frame, as_html, as_text


class Status(StrEnum):
    """Why a solve stopped. Each member equals its name in lower case, such as "optimal".

    Attributes:
        OPTIMAL: the solution is optimal within the tolerances.
        EPSILON_OPTIMAL: the solution is within the gap that the options allow.
        INFEASIBLE: no point meets all constraints.
        UNBOUNDED: the objective can improve without limit.
        TIME_LIMIT: the time ran out. After any limit, `Result.x` may or may not hold a solution.
        ITERATION_LIMIT: the iterations ran out.
        NODE_LIMIT: the nodes of branch and cut ran out.
        INTERRUPTED: Ctrl-C, a callback or a watch stopped the solve.
        NUMERICAL_ERROR: no answer could be verified. `Result.message` gives advice.
        CUTOFF: no solution is as good as the option `cutoff`. Worse ones may or may not exist.
        SOLUTION_LIMIT: as many solutions were found as the option `solution_limit` asks for.
    """

    OPTIMAL = "optimal"
    EPSILON_OPTIMAL = "epsilon_optimal"
    INFEASIBLE = "infeasible"
    UNBOUNDED = "unbounded"
    TIME_LIMIT = "time_limit"
    ITERATION_LIMIT = "iteration_limit"
    NODE_LIMIT = "node_limit"
    INTERRUPTED = "interrupted"
    NUMERICAL_ERROR = "numerical_error"
    CUTOFF = "cutoff"
    SOLUTION_LIMIT = "solution_limit"


@dataclass(frozen=True, eq=False, init=False)
class Support:
    """The adaptive method's counterpart of a basis, which can warm-start another solve.

    In a result both lists are sorted, and `A[rows, cols]` is square and nonsingular. Any two lists
    will do as the `support=` of a solve: what is dependent is dropped, and for rows given without
    columns the solver picks the columns.

    Args:
        rows: the indices of the constraints that are held at a bound.
        cols: the indices of the basic variables, whose values follow from those constraints.
    """

    rows: Ints
    cols: Ints

    def __init__(self, rows: ArrayLike = (), cols: ArrayLike = ()) -> None:
        self.__dict__.update(
            rows=index_vector(rows, "support.rows"), cols=index_vector(cols, "support.cols")
        )

    def __eq__(self, other: Any) -> bool:
        if not isinstance(other, Support):
            return NotImplemented
        return np.array_equal(self.rows, other.rows) and np.array_equal(self.cols, other.cols)


@dataclass(frozen=True, eq=False)
class Solution:
    """One member of `Result.pool`.

    Attributes:
        x: the value of each variable.
        objective: the objective at `x`.
    """

    x: Floats
    objective: float


@dataclass(frozen=True, eq=False)
class AddedRows:
    """The constraints `lower ≤ Ax ≤ upper` that `lazy` gave during a solve.

    Attributes:
        A: their coefficients, with one column for each variable of the problem.
        lower: their lower bounds.
        upper: their upper bounds.
        duals: one for each of them; None if the result has no duals.
        farkas: their part of the proof that the problem is infeasible; None if it has none.
    """

    A: SparseMatrix
    lower: Floats
    upper: Floats
    duals: Floats | None = None
    farkas: Floats | None = None

    def __len__(self) -> int:
        return len(self.lower)


@dataclass(eq=False, kw_only=True)
class Result:
    """The outcome of a solve.

    For an integer program, `bound` is the one that branch and cut reached. The duals, the reduced
    costs and the support are those of the LP `problem.fixed_at(x)`.

    Attributes:
        status: why the solve stopped.
        x: the solution (the method's *plan*), or None if no feasible point is known.
        activity: the value of each constraint's body, `Ax`; None without a solution.
        objective: `cᵀx + offset`; None without a solution.
        potentials: the duals u: the change of the optimum per unit change of each constraint's
            active bound. None for an infeasible or unbounded problem.
        estimates: the reduced costs Δ = c − Aᵀu; None if the duals are.
        bound: the bound on the optimum that the duals prove; infinite if they prove none.
        suboptimality: the absolute gap β between objective and bound; infinite without either.
        support: the last support, which can be the `support=` of another solve.
        iterations: the number of changes of support, which correspond to simplex pivots.
        farkas: for an infeasible LP, its proof: y such that the largest yᵀAx over the variables'
            bounds is below the smallest yᵀz over the constraints' bounds.
        ray: if unbounded, a direction from `x` along which every bound holds and the objective
            improves.
        time: the seconds that the solve took.
        message: the cause of the status, and advice, where there is more to say.
        nodes: the number of nodes that branch and cut solved; zero for an LP.
        added_rows: the constraints that `lazy` gave, with their duals; None without `lazy`.
        runners_up: the members of `pool` after the first.
    """

    status: Status
    x: Floats | None = None
    activity: Floats | None = None
    objective: float | None = None
    potentials: Floats | None = None
    estimates: Floats | None = None
    bound: float
    suboptimality: float = math.inf
    support: Support
    iterations: int = 0
    farkas: Floats | None = None
    ray: Floats | None = None
    time: float = 0.0
    message: str = ""
    nodes: int = 0
    added_rows: AddedRows | None = None
    runners_up: tuple[Solution, ...] = field(default=(), repr=False)

    @property
    def duals(self) -> Floats | None:
        """The usual name for `potentials`."""
        return self.potentials

    @property
    def reduced_costs(self) -> Floats | None:
        """The usual name for `estimates`."""
        return self.estimates

    @property
    def gap(self) -> float:
        """`suboptimality` divided by |objective|, as the option `mip_gap` measures it."""
        if not self.suboptimality:
            return 0.0
        return self.suboptimality / abs(self.objective) if self.objective else math.inf

    @property
    def pool(self) -> list[Solution]:
        """Up to `pool_size` solutions with distinct integer values, best first: `x` leads."""
        if self.x is None or self.objective is None or self.status is Status.UNBOUNDED:
            return []
        return [Solution(self.x, self.objective), *self.runners_up]

    def to_frame(self, problem: Problem | None = None, of: str = "variables") -> Any:
        """Returns the solution as a pandas data frame.

        Args:
            problem: the problem that was solved, whose names become the index.
            of: "variables" for the columns `value` and `reduced_cost`, or "constraints" for
                `activity` and `dual`.
        """
        return as_frame(self, problem, of)

    def __str__(self) -> str:
        return as_text(self)

    def _repr_html_(self) -> str:
        return as_html(self)


@dataclass(frozen=True, eq=False, kw_only=True)
class Progress:
    """What a `callback` sees after a change of plan, and a `watch` a few times a second.

    Attributes:
        iteration: changes of support so far.
        phase: 2 once `x` is a plan, and 1 while it still breaks a row's bounds.
        x, objective: the point after the step, and `cᵀx + offset`.
        bound: the bound that the support proves; infinite while it proves none.
        suboptimality: β; infinite in phase 1.
        step: θ, the share of the way to the pseudoplan that the step covered.
        pseudoplan: the point that the step headed for.
        support: the support that gave the pseudoplan.
        nodes: the nodes solved so far; zero for an LP.
        time: the seconds since the solve began.

    For an integer program, `x` is the incumbent and `bound` the tree's. In phase 1 there is no
    incumbent yet, and `x` and `objective` are NaN. `pseudoplan` is `x`, and `support` is empty.

    A watch sees an LP in that way too, except that `x` is NaN until the last call.
    """

    iteration: int
    phase: int
    x: Floats
    objective: float
    bound: float
    suboptimality: float
    step: float
    pseudoplan: Floats
    support: Support
    nodes: int = 0
    time: float = 0.0
