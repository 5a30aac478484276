"""A job as JSON, from the containers that Python users keep it in."""

import json
from typing import Any

from .errors import InvalidJob


def _plain(value: Any) -> Any:
    """Turns NumPy's arrays and numbers, pandas' columns, sets and ranges into JSON's own."""
    if hasattr(value, "tolist"):
        return value.tolist()
    if isinstance(value, set | frozenset):
        return sorted(value)
    if hasattr(value, "__iter__"):
        return list(value)
    raise InvalidJob(f"a {type(value).__name__} cannot be part of a job")


def encode(body: Any) -> bytes:
    try:
        return json.dumps(body, default=_plain, allow_nan=False, separators=(",", ":")).encode()
    except InvalidJob:
        raise
    except ValueError as error:
        raise InvalidJob("the job holds NaN or an infinity; for no bound, use None") from error
