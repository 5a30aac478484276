"""A job as JSON, from the containers that Python users keep it in."""

import json
from itertools import pairwise
from typing import Any

from .errors import InvalidJob


def is_sparse(matrix: Any) -> bool:
    return hasattr(matrix, "tocsr")


def sparse_lines(matrix: Any) -> list[dict[str, Any]]:
    """The rows of one of SciPy's sparse matrices, as vectors."""
    rows = (matrix.reshape(1, -1) if matrix.ndim == 1 else matrix).tocsr().astype(float)
    rows.sum_duplicates()
    indices, values = rows.indices.tolist(), rows.data.tolist()
    return [{"indices": indices[a:b], "values": values[a:b]} for a, b in pairwise(rows.indptr.tolist())]


def _plain(value: Any) -> Any:
    """Turns NumPy's arrays and numbers, sparse matrices, pandas' tables, sets and ranges into JSON's own."""
    if is_sparse(value):
        return value.toarray() if value.ndim == 1 else sparse_lines(value)
    if hasattr(value, "tolist"):
        return value.tolist()
    if hasattr(value, "to_numpy"):
        return value.to_numpy()
    if isinstance(value, set | frozenset):
        return sorted(value)
    if hasattr(value, "__iter__"):
        return list(value)
    raise InvalidJob(f"a {type(value).__name__} cannot be part of a job")


def encode(body: Any) -> bytes:
    try:
        return json.dumps(
            body, default=_plain, allow_nan=False, check_circular=False, separators=(",", ":")
        ).encode()
    except InvalidJob:
        raise
    except ValueError as error:
        raise InvalidJob("the job holds NaN or an infinity; for no bound, use None") from error
    except (TypeError, RecursionError) as error:
        raise InvalidJob(f"the job cannot be written as JSON: {error}") from error
