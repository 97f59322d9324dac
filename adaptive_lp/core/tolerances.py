"""The tolerances that several parts must agree on, each with its reason.

The user's own two are in `Options`. A compiled module imports a name from here and declares it
`cdef double` in its .pxd file, so that its loops read a C variable.
"""

# On the user's data.

# A sum is trusted up to this share of the sizes of its terms: some hundreds of roundings, which
# covers the solve that gave the terms as well as adding them up.
ROUNDING = 1e-13
# In a certificate, a sum this small beside its terms is zero. A direction comes from one solve with
# no refinement, so it is rougher than a plan.
CANCELLED = 1e-10
# The share of the objective by which rounding may blur a gap. Beyond it nothing is proven.
LARGEST_NOISE = 5e-7
# People write a huge number for no bound, and holding an entry this far out costs the others half
# their digits.
FAR = 1e8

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
