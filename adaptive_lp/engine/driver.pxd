cimport cython

from adaptive_lp.engine cimport codes, perturbation
from adaptive_lp.engine.early_stop cimport EarlyStop
from adaptive_lp.engine.pivot_row cimport PivotRow
from adaptive_lp.engine.plan cimport Plan
from adaptive_lp.engine.plan_loop cimport PlanLoop
from adaptive_lp.engine.resumable_loop cimport ResumableLoop
from adaptive_lp.engine.stall_guard cimport StallGuard
from adaptive_lp.engine.support_loop cimport SupportLoop
from adaptive_lp.engine.working_support cimport WorkingSupport
from adaptive_lp.linalg.scaled_form cimport ScaledForm
from adaptive_lp.proof.best_known cimport BestKnown, Verdict

cdef double FAR, LEAST_ALPHA, PERTURBATION, TIE_SHARE
cdef long MOST_ROUNDS
cdef object _OPTIMAL, _INFEASIBLE, _UNBOUNDED
cdef tuple _PROVEN, _WITH_FARKAS


cdef class Engine:
    cdef public object form, method, monitor, reporter, ray, farkas, after_work_share
    cdef public BestKnown best
    cdef readonly ScaledForm scaled
    cdef readonly WorkingSupport support
    cdef readonly Plan plan
    cdef readonly PivotRow row
    cdef readonly SupportLoop support_loop
    cdef readonly PlanLoop plan_loop
    cdef readonly EarlyStop early_stop
    cdef readonly StallGuard stall_guard
    cdef public bint is_warm, has_sides
    cdef public long doubts
    cdef public long long most_iterations
    cdef public double work_share

    cpdef set_support(self, basis, weights=*)
    @cython.locals(sign_tolerance=double)
    cpdef begin(self, monitor, BestKnown best, start)
    @cython.locals(is_done=bint)
    cpdef optimise(self)
    cpdef bint favours_dual_steps(self, long wrong_signs) except -1
    cpdef recompute(self)
    cpdef bint is_proven_optimal(self) except -1
    @cython.locals(audit=object)  # so that its methods can be passed on
    cpdef bint improve_support(self, bint is_first, bint may_box) except -1
    cpdef make_bound_finite(self)
    @cython.locals(audit=object)
    cpdef improve_plan(self)
    @cython.locals(is_boxed=bint, left=cython.longlong)
    cpdef long run(self, ResumableLoop loop) except -1
