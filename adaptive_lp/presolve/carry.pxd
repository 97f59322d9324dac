from adaptive_lp.presolve cimport journal as kinds
from adaptive_lp.presolve.journal cimport Journal, Point

cpdef carry_forward(Journal journal, Point point)
