"""The further questions, from the terms of the user's model to the job's."""

from collections.abc import Iterable, Mapping
from typing import Any

from ..errors import InvalidJob
from ..questions import plain_sampling
from .figures import FigureReader
from .model import Family
from .sets import Group, read_history
from .translation import Translation, column_heads


def _variables(translation: Translation, key: Any, what: str) -> Family:
    family = translation.model.family(key)
    for token, name in zip(family.tokens, family.names, strict=True):
        if not translation.model.is_variable(token):
            raise InvalidJob(f"{name} is in `{what}`, and is not a variable of the model")
    return family


def fixed_columns(translation: Translation, given: Any) -> list[tuple[Any, Any]]:
    """From a mapping or pairs of variables and their values. A variable that stands alone is 1."""
    model, columns = translation.model, translation.linear.columns
    is_one = model.own_family(given) is not None or not isinstance(given, Iterable)
    pairs = []
    for entry in given.items() if isinstance(given, Mapping) else [given] if is_one else given:
        key, values = entry if isinstance(entry, tuple) and len(entry) == 2 else (entry, 1)
        family = _variables(translation, key, "fix")
        figures = FigureReader(model, "`fix`").read(family, values)
        for token, name in zip(family.tokens, family.names, strict=True):
            if (value := figures.get(token)) is None:
                continue
            if token in columns:
                pairs.append((columns[token], value))
            elif model.fixed_value(token) not in (None, value):
                raise InvalidJob(
                    f"the model fixes {name} at {model.fixed_value(token):g}, and `fix` at {value:g}"
                )
    return pairs


def differing_columns(translation: Translation, given: Any) -> list[int]:
    columns = translation.linear.columns
    found = [
        columns[token] for token in _variables(translation, given, "differ_in").tokens if token in columns
    ]
    if not found:
        raise InvalidJob("no variable of `differ_in` is free to decide", "/options/differ_in")
    return found


def add_sampling(translation: Translation, given: Any) -> None:
    if translation.product is None:
        raise InvalidJob("a simulation needs something `uncertain`", "/simulation")
    parameters, sampling = translation.job["parameters"], plain_sampling(given)
    if sampling is None:
        if isinstance(given, str):
            raise InvalidJob("for samples in a file, use simulation=from_file(path)", "/simulation")
        whole = Group(
            translation.parameters, 0, [value for group in translation.groups for value in group.usual]
        )
        samples = read_history(translation.model, whole, given, "samples")["observations"]
        sampling = {"samples": [sample + [0] * len(translation.product.measured) for sample in samples]}
    elif "file" in sampling:
        heads = column_heads(translation.groups)
        parameters["names"][: len(heads)] = heads
    translation.job["simulation"] = sampling
