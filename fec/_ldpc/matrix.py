"""A user's parity-check matrix: its limits, its form in stored settings, and its figures."""

import base64
import zlib
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from fec._ldpc.code import Indices

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Matrix: TypeAlias = "csr_array[np.uint8]"

LONGEST = 131_072
MOST_ONES = 1_000_000
LARGEST_DEGREE = 512
_PACKED = "packed1:"


def require_size(rows: int, columns: int, ones: int = 0) -> None:
    if not (1 <= rows <= LONGEST and 1 <= columns <= LONGEST):
        given = f"{rows:,} rows and {columns:,} columns"
        raise ValueError(f"a matrix may have 1 to {LONGEST:,} rows and columns, not {given}")
    if ones > MOST_ONES:
        raise ValueError(f"a matrix may hold at most {MOST_ONES:,} ones, not {ones:,}")


def of_ones(rows: Indices, columns: Indices, shape: tuple[int, int]) -> Matrix:
    from scipy.sparse import csr_array

    return csr_array((np.ones(len(rows), np.uint8), (rows, columns)), shape)


def ones_of(matrix: Matrix) -> tuple[Indices, Indices]:
    """Their rows and columns, in reading order."""
    rows = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
    return rows, matrix.sorted_indices().indices.astype(np.int64)


def degrees(matrix: Matrix) -> tuple[Indices, Indices]:
    """Of the rows, and of the columns."""
    of_rows = np.diff(matrix.indptr).astype(np.int64)
    return of_rows, np.bincount(matrix.indices, minlength=matrix.shape[1])


def from_array(given: Any) -> Matrix:
    """From anything of SciPy or NumPy, or from nested lists."""
    from scipy import sparse

    array: Any = given
    if not sparse.issparse(given):
        try:
            array = np.asarray(given)
            array = array.astype(float) if array.dtype.kind == "U" else array
        except (ValueError, TypeError):
            raise ValueError("should be rows of zeros and ones, all of one length") from None
    if array.ndim != 2 or array.dtype.kind not in "biuf":
        raise ValueError(f"should be a 2-D array of numbers, not {array.ndim}-D of {array.dtype}")
    require_size(*array.shape)
    if sparse.issparse(given):
        array = sparse.csr_array(array, copy=True)
        array.sum_duplicates()
    count = array.count_nonzero() if sparse.issparse(given) else np.count_nonzero(array)
    require_size(array.shape[0], array.shape[1], int(count))
    rows, columns = array.nonzero()
    if len(rows) and len(unfit := np.flatnonzero(array[rows, columns] != 1)):
        row, column = rows[unfit[0]], columns[unfit[0]]
        hint = "; a base matrix of shifts goes into a .qc file" * bool(array.min() == -1)
        raise ValueError(f"[{row}, {column}] is {array[row, column]}, and should be 0 or 1{hint}")
    return of_ones(rows, columns, array.shape)


def packed(matrix: Matrix) -> str:
    """The shape and the distances between the ones, compressed. Stored runs hold this text."""
    rows, columns = ones_of(matrix)
    words = np.append(matrix.shape, np.diff(rows * matrix.shape[1] + columns, prepend=-1))
    planes = words.astype("<i8").view(np.uint8).reshape(-1, 8).T
    return _PACKED + base64.b64encode(zlib.compress(planes.tobytes(), 1)).decode()


def unpacked(text: str) -> Matrix:
    try:
        data = base64.b64decode(text.removeprefix(_PACKED), validate=True)
        stream = zlib.decompressobj()
        planes = np.frombuffer(stream.decompress(data, 8 * (MOST_ONES + 3)), np.uint8)
        words = planes.reshape(8, -1).T.copy().view("<i8").ravel()
        rows, columns, steps = int(words[0]), int(words[1]), words[2:]
        require_size(rows, columns, len(steps))
        if not stream.eof or ((steps < 1) | (steps > rows * columns)).any():
            raise ValueError
        row, column = np.divmod(np.cumsum(steps) - 1, columns)
        return of_ones(row, column, (rows, columns))
    except (ValueError, IndexError, zlib.error):
        raise ValueError("should be a matrix; give a file's name as `file`") from None


def four_cycles(matrix: Matrix) -> int:
    """Two rows that share s bits close s (s - 1) / 2 cycles."""
    wide = matrix.astype(np.int32)
    transposed, (of_rows, _), twice = wide.T.tocsr(), degrees(matrix), 0
    for first in range(0, matrix.shape[0], 256):
        shared = (wide[first : first + 256] @ transposed).data.astype(np.int64)
        twice += int((shared * (shared - 1) // 2).sum())
    return (twice - int((of_rows * (of_rows - 1) // 2).sum())) // 2
