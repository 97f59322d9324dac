cimport cython

from adaptive_lp.core cimport native, scans
from adaptive_lp.proof cimport snapping
from adaptive_lp.proof.best_known cimport BestKnown, Verdict

cdef object _OPTIMAL, _INFEASIBLE, _UNBOUNDED, _NUMERICAL_ERROR, _new
cdef dict _BLANK

cpdef to_support(basis, long cols)
@cython.locals(sign=double)
cpdef to_result(problem, Verdict verdict, monitor)
