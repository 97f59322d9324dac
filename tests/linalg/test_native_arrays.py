"""Compiled code makes and reads NumPy's arrays directly, and must agree with NumPy."""

import gc
import os
import pickle
import subprocess
import sys

import numpy as np
import pytest

from adaptive_lp import Problem, SparseMatrix, solve
from adaptive_lp.core import scans, validation
from adaptive_lp.core.quiet import Quiet

NUMBERS = [1.5, -2.0, 3.0, 0.0]


class Tagged(np.ndarray):
    pass


VECTORS = {
    "plain": np.array(NUMBERS),
    "strided": np.repeat(NUMBERS, 2)[::2],
    "reversed": np.array(NUMBERS[::-1])[::-1],
    "big-endian": np.array(NUMBERS, ">f8"),
    "unaligned": np.frombuffer(b"\0" + np.array(NUMBERS).tobytes(), offset=1),
    "single": np.array(NUMBERS, np.float32),
    "subclass": np.array(NUMBERS).view(Tagged),
    "unpickled": pickle.loads(pickle.dumps(np.array(NUMBERS))),
}


@pytest.mark.parametrize("kind", VECTORS)
def test_a_vector_in_any_layout_becomes_a_read_only_copy(kind):
    given = VECTORS[kind]
    was_writeable = given.flags.writeable
    c = Problem(given, np.eye(4), "min").c
    assert type(c) is np.ndarray and c.dtype == float and c.tolist() == NUMBERS
    assert c.flags.c_contiguous and c.flags.owndata and not c.flags.writeable
    assert not np.shares_memory(c, given) and given.flags.writeable == was_writeable


@pytest.mark.parametrize("shape", [(3,), (5,), (4, 1), (1, 4), (4, 2)])
def test_a_vector_of_another_shape_is_refused(shape):
    with pytest.raises(ValueError, match="one entry for each column"):
        Problem(np.ones(shape), np.eye(4), "min")


@pytest.mark.parametrize("shape", [(5, 7), (1, 7), (5, 1), (0, 3), (3, 0)])
def test_a_dense_matrix_is_the_same_in_any_layout(shape):
    rng = np.random.default_rng(0)
    dense = rng.normal(size=shape) * (rng.random(shape) < 0.6)
    wide = np.repeat(dense, 2, axis=1)
    for given in (dense, np.asfortranarray(dense), wide[:, ::2], np.asfortranarray(wide)[:, ::2]):
        assert np.array_equal(SparseMatrix(given).to_scipy().toarray(), dense)


@pytest.mark.parametrize("kind", [np.int32, np.int64, np.uint64])
def test_an_index_out_of_range_is_named_in_any_type(kind):
    assert validation.index_vector(np.array([0, 4], kind), "rows", 5).tolist() == [0, 4]
    for index in (5, -1, 2**32 + 1):
        if np.iinfo(kind).min <= index <= np.iinfo(kind).max:
            with pytest.raises(ValueError, match=rf"rows\[1\] is {index}"):
                validation.index_vector(np.array([0, index], kind), "rows", 5)


def test_solves_leak_no_references():
    def counts():
        for _ in range(30):
            solve(Problem([1, 2], [[1, 1], [1, 3]], "min", [1, 2]))
        gc.collect()
        kinds = (np.float64, np.int32, np.uint8)
        return [sys.getallocatedblocks(), *(sys.getrefcount(np.dtype(kind)) for kind in kinds)]

    counts()
    assert counts() == pytest.approx(counts(), abs=20)


def test_new_arrays_are_ordinary_ones():
    array = scans.filled(3, 2.0)
    assert type(array) is np.ndarray and array.tolist() == [2.0] * 3
    assert array.flags.writeable and array.flags.owndata and array.base is None


def test_a_solve_also_works_with_every_call_to_numpy_made_through_python():
    script = (
        "import numpy as np, adaptive_lp as a\n"
        "p = a.Problem(np.array([1.0, 2.0]), np.array([[1.0, 1.0], [1.0, 3.0]]), 'min', [1, 2])\n"
        "print(a.solve(p).x.round(9).tolist(), p.c.flags.writeable)"
    )
    environment = os.environ | {"ADAPTIVE_LP_NUMPY_CALLS": "python"}
    printed = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True)
    assert printed.strip() == "[0.5, 0.5] False"


def test_quiet_ignores_errors_and_then_restores_the_users_setting():
    with np.errstate(all="raise"):
        with pytest.raises(KeyError), Quiet():
            with Quiet():
                assert np.isinf(np.ones(1) / 0.0).all()
            assert set(np.geterr().values()) == {"ignore"}
            raise KeyError
        assert set(np.geterr().values()) == {"raise"}
