cimport cython

from adaptive_lp.core cimport native
from adaptive_lp.presolve cimport journal as kinds
from adaptive_lp.presolve cimport merging, rounding, integers
from adaptive_lp.presolve.journal cimport Journal, Point
from adaptive_lp.presolve.workspace cimport Workspace

cdef double PIVOT_SHARE, LEAST_PIVOT_SHARE, MOST_SHIFT, MOST_COST_GROWTH, MOST_GROWTH, VANISHED
cdef int MOST_OVERLAP

@cython.locals(is_stable=bint)
cdef bint doubleton(Workspace work, int i) noexcept nogil
cdef void undo_doubleton(Journal journal, int step, Point point) noexcept nogil
@cython.locals(has_equation=bint, has_lower=bint, has_upper=bint)
cdef void eliminate(Workspace work, int j, int most_fill) noexcept nogil
@cython.locals(is_free=bint)
cdef void _try_inequality(
    Workspace work, int j, int p, double direction, int most_fill
) noexcept nogil
cdef bint _is_stopped(Workspace work, int j, double direction) noexcept nogil
cdef int _shortest_equation(Workspace work, int j) noexcept nogil
cdef bint _is_stable(Workspace work, int p, double largest_in_column) noexcept nogil
cdef bint _compounds(Workspace work, int p) noexcept nogil
cdef void _try_pivot(Workspace work, int j, int p, double rhs, int most_fill) noexcept nogil
cdef bint _swamps(Workspace work, int p, double rhs) noexcept nogil
cdef bint _swamps_a_cost(Workspace work, int i, int j, double pivot) noexcept nogil
cdef bint _fill_is_within(Workspace work, int i, int j, int most_fill) noexcept nogil
cdef bint _has_room(Workspace work, int i, int j) noexcept nogil
cdef int _substitute(Workspace work, int kind, int i, int pivot_slot) noexcept nogil
cdef void _add(Workspace work, int i, int j, double amount) noexcept nogil
cdef void undo_substitution(Journal journal, int step, Point point) noexcept nogil
cdef void _solve_equation(Journal journal, int step, Point point) noexcept nogil
