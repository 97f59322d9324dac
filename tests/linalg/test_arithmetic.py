"""The small kernels that the engine's proofs rest on."""

from fractions import Fraction

import numpy as np
import pytest

from adaptive_lp.core import scans
from adaptive_lp.linalg import exact, kernels, scaling


def test_rounding_errors_are_exact():
    rng = np.random.default_rng(0)
    for a, b in (rng.normal(size=(200, 2)) * 10.0 ** rng.integers(-9, 9, (200, 2))).tolist():
        assert Fraction(a + b) + Fraction(exact.sum_error(a, b)) == Fraction(a) + Fraction(b)
        assert Fraction(a * b) + Fraction(exact.product_error(a, b)) == Fraction(a) * Fraction(b)


def test_a_matrix_survives_compression_and_transposition():
    rng = np.random.default_rng(0)
    dense = rng.normal(size=(4, 7)) * (rng.random((4, 7)) < 0.5)
    by_rows = kernels.transpose(*kernels.compress_dense(dense), 4)
    for found, expected in zip(by_rows, kernels.compress_dense(dense.T.copy()), strict=True):
        assert found.tolist() == expected.tolist()


@pytest.mark.parametrize("number", [np.nan, 5.0, -5.0, np.inf])
def test_nan_and_the_limit_itself_are_not_below_it(number):
    assert scans.is_below(np.array([4.9, -4.9]), 5.0)
    assert not scans.is_below(np.array([0.0, number]), 5.0)


def test_each_row_is_scaled_by_the_nearest_power_of_two():
    sizes = np.r_[np.geomspace(1e-5, 1e5, 301), 2**0.5 * (1 + np.array([-1e-9, 1e-9]))]
    places, rows = np.arange(len(sizes) + 1, dtype=np.int32), np.ones(len(sizes))
    scaling.find_factors(places, places[:-1], sizes, rows, np.ones(len(sizes)))
    assert rows.tolist() == np.exp2(np.round(-np.log2(sizes))).tolist()
