"""The tolerances that several modules must agree on, each with its reason.

The user's own two are in `Options`. A compiled module imports a name from here and declares it
`cdef double` in its .pxd file, so that its loops read a C variable.
"""

# On the user's data.

EPSILON = 2.0**-53  # the most that one rounding changes a number by, relatively
# What a good solve leaves of a sum that should be zero, as a share of the sizes of its terms.
SOLVE_ROUNDING = 1e-14
# A sum is trusted up to this share of the sizes of its terms: some hundreds of roundings, which
# covers the solve that gave the terms as well as adding them up.
ROUNDING = 1e-13
# The most that a row may miss by on that account, as a share of max(1, |side|). Without a limit,
# huge values would pass any check.
LARGEST_ALLOWANCE = 1e-3
# A few units in the last place: what no plan in floating point can avoid.
LAST_PLACES = 1e-15
# A plan *holds to rounding* if each row misses by at most this plus LAST_PLACES of the sizes of its
# terms. No proof may exclude such a plan.
LEAST_ROUNDING = 1e-9
# A value this near a bound, as a share of the plan's largest, may have missed it by rounding alone.
SNAP_DISTANCE = 1e-12
# A change to a row that is far inside the default tolerance.
UNNOTICED = 1e-10
# A column with no bound is assumed to stay within this many times the largest number in the problem
# or in the known plan. That puts a price on a small estimate that points at an infinite bound.
REACH = 1e3
# From this size on a bound is taken to stand for none, as far as that assumption goes.
LARGEST_DATUM = 1e15
# In a certificate, a sum this small beside its terms is zero. A direction comes from one solve with
# no refinement, so it is rougher than a plan.
CANCELLED = 1e-10
# The share of the objective by which rounding may blur a gap. Beyond it nothing is proven.
LARGEST_NOISE = 5e-7
# People write a huge number for no bound, and holding an entry this far out costs the others half
# their digits.
FAR = 1e8
# An entry of A below this may be dust: what rounding left where a zero belongs. Inverting a matrix
# leaves this much. The limit grows with its row and column, by a factor of DUST_GROWTH at most.
DUST = 1e-11
DUST_GROWTH = 1e3
# An entry or a cost below this share of its largest neighbour is within that one's own rounding.
FINE_DUST = 1e-14
# Fine dust counts only if it has its effect before the column has grown to this.
HORIZON = 1e12

# In the engine's units, where entries are near one.

# What a product or a solve leaves below this is rounding, and is dropped to keep vectors sparse.
NEGLIGIBLE = 1e-14
# A support whose factors need a smaller pivot is singular.
SMALLEST_PIVOT = 1e-10
# A smaller entry of a pivot row or column does not stop a step, unless nothing else does.
LEAST_ALPHA = 1e-9
# A smaller pivot waits until every other choice has been tried.
DOUBTFUL_PIVOT = 1e-6
# A pivot is found by row and by column. If they differ by more than this share, the factors are
# worn out.
PIVOT_DISAGREEMENT = 1e-7
# The share by which costs or bounds move to break ties: a few times the default tolerances, so that
# it is seen, and yet takes few steps to undo.
PERTURBATION = 5e-7

# In branch and cut.

# A value this near an integer needs no branch. No answer rests on that: it is rounded and then
# checked, and branched on after all if the check fails.
INTEGRALITY = 1e-6
# An integer column with a wider range has too many values to try one by one.
WIDE = 1000.0
