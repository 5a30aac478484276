"""A library's model, with what is uncertain and what can wait, as a job with parameters."""

import functools
import importlib
import inspect
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, cast

from ..errors import InvalidJob
from ..jobs import Part
from .figures import is_label
from .model import Family, LinearModel, Model, Token
from .product import Product, product_of
from .sets import Group, ranges_of, read_set

_LIBRARIES = {"pyomo": "PyomoModel", "cvxpy": "CvxpyModel", "pulp": "PulpModel"}
Sight = tuple[int, ...] | None  # the parameters that a variable sees; None for all


@dataclass
class Translation:
    model: Model
    linear: LinearModel
    groups: list[Group]
    job: Part
    product: Product | None = None
    adaptive: set[int] = field(default_factory=set)
    warnings: list[dict[str, str]] = field(default_factory=list)

    @functools.cached_property
    def parameters(self) -> Family:
        families = [group.family for group in self.groups]
        return families[0] if len(families) == 1 else Family.joining(families)


def _model_of(given: Any) -> Model:
    for kind in type(given).__mro__:
        if (library := kind.__module__.partition(".")[0]) in _LIBRARIES:
            module = importlib.import_module(f".of_{library}", __package__)
            return cast(Model, getattr(module, _LIBRARIES[library])(given))
    raise InvalidJob(f"a {type(given).__name__} is neither a problem nor a model of Pyomo, CVXPY or PuLP")


def _groups_of(model: Model, uncertain: Any) -> tuple[list[Group], dict[Token, int]]:
    if isinstance(uncertain, Mapping) and isinstance(uncertain.get("type"), str):
        raise InvalidJob("say which parameters the set is for: uncertain={parameter: set}")
    groups: list[Group] = []
    indices: dict[Token, int] = {}
    for pair in uncertain.items() if hasattr(uncertain, "items") else uncertain or ():
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise InvalidJob("`uncertain` is a mapping of parameters to their sets, or a list of such pairs")
        family = model.family(pair[0])
        if not family.tokens:
            raise InvalidJob(f"key {len(groups)} of `uncertain` has no entries")
        group = Group(family, len(indices), model.usual_values(family))
        for token, name in zip(family.tokens, family.names, strict=True):
            if token in indices:
                raise InvalidJob(f"{name} is in `uncertain` twice")
            indices[token] = len(indices)
        group.set = read_set(model, group, pair[1])
        groups.append(group)
    return groups, indices


def _adaptive_pairs(model: Model, adaptive: Any) -> Iterator[tuple[Any, Any]]:
    """Variables, each with what they see, or None for everything."""
    is_mapping = isinstance(adaptive, Mapping)
    # A mapping whose keys are mere indices holds variables, as PuLP's users keep them.
    if is_mapping and "variables" not in adaptive and not all(map(is_label, adaptive)):
        yield from adaptive.items()
        return
    is_one = is_mapping or model.own_family(adaptive) is not None or not isinstance(adaptive, Iterable)
    for entry in [adaptive] if is_one else adaptive:
        if isinstance(entry, Mapping) and "variables" in entry:
            if unknown := entry.keys() - {"variables", "sees"}:
                raise InvalidJob(f"a group in `adaptive` has no field {min(unknown)!r}")
            yield entry["variables"], entry.get("sees")
        else:
            yield entry if isinstance(entry, tuple) and len(entry) == 2 else (entry, None)


def _sights(model: Model, adaptive: Any, parameters: Mapping[Token, int]) -> dict[Token, Sight]:
    def sight_of(sees: Any) -> Sight:
        if sees is None:
            return None
        seen = model.family(sees)
        for token, name in zip(seen.tokens, seen.names, strict=True):
            if token not in parameters:
                raise InvalidJob(f"an adaptive variable sees {name}, which is not in `uncertain`")
        indices = sorted({parameters[token] for token in seen.tokens})
        return None if len(indices) == len(parameters) else tuple(indices)

    sights: dict[Token, Sight] = {}
    for variables, sees in _adaptive_pairs(model, adaptive):
        family = model.family(variables)
        is_rule = inspect.isroutine(sees) or isinstance(sees, functools.partial)
        shared = None if is_rule else sight_of(sees)
        for token, name, key in zip(family.tokens, family.names, family.keys, strict=True):
            if not model.is_variable(token):
                raise InvalidJob(f"{name} is in `adaptive`, and is not a variable of the model")
            if token in sights:
                raise InvalidJob(f"{name} is in `adaptive` twice")
            index = key if isinstance(key, tuple) else () if key is None else (key,)
            sights[token] = sight_of(sees(*index)) if is_rule else shared
    return {token: sight for token, sight in sights.items() if sight != ()}


def _adaptive_groups(linear: LinearModel, sights: Mapping[Token, Sight], all_seen: Sight) -> list[Part]:
    seers: defaultdict[Sight, list[int]] = defaultdict(list)
    for token, sight in sights.items():
        if token in linear.columns:
            seers[sight].append(linear.columns[token])
    seers[None] += linear.following
    return [{"variables": columns, "sees": sight or all_seen} for sight, columns in seers.items() if columns]


def _require_effects(groups: list[Group], linear: LinearModel, indices: Mapping[Token, int]) -> None:
    """Most likely the model was built from its value, and would be solved as if it were certain."""
    effective = {effect["parameter"] for effect in linear.effects}
    for group in groups:
        if effective.isdisjoint(indices[token] for token in group.family.tokens):
            raise InvalidJob(
                f"{group.family.name} is uncertain, but no active part of the model depends on it"
            )


def _require_signs(groups: list[Group], signs: Mapping[Token, int]) -> None:
    for group in groups if signs else ():
        for token, name, span in zip(group.family.tokens, group.family.names, ranges_of(group), strict=False):
            for value in span:
                if value * signs.get(token, 0) < 0:
                    raise InvalidJob(
                        f"the model relies on the sign of {name}, and its set lets it reach {value:g}"
                    )


def column_heads(groups: list[Group]) -> list[str]:
    """What the columns of a file are matched with: the indices of one object, or else whole names."""
    family = groups[0].family
    if len(groups) == 1 and not family.parts and not family.is_array and family.shape:
        return list(map(str, family.keys))
    return [name for group in groups for name in group.family.names]


def _add_parameters(translation: Translation, sights: Mapping[Token, Sight], recourse: str | None) -> None:
    linear, groups = translation.linear, translation.groups
    is_static = not linear.following and sights.keys().isdisjoint(linear.columns)
    product = translation.product = product_of(groups, linear.effects, is_static)
    names = column_heads(groups) if "file" in product.set else list(translation.parameters.names)
    kind = product.set["type"]
    # Only the best response gives such a function its true value.
    if linear.late_functions and not sights and recourse is None and kind in ("box", "budget"):
        recourse = "exact"
    if linear.late_functions and recourse != "exact" and kind != "scenarios":
        detail = (
            f"{linear.late_functions[0]} depends on what is uncertain, and is bounded by an affine rule, so "
            "the worst case may be overstated; exact recourse and scenarios take it as it is"
        )
        translation.warnings.append({"code": "bounded_function", "detail": detail})
    all_seen = tuple(range(len(names))) if product.measured and recourse != "exact" else None
    adaptive = _adaptive_groups(linear, sights, all_seen)
    translation.adaptive = {column for group in adaptive for column in group["variables"]}
    translation.job["parameters"] = {
        "names": names + [f"the share that {names[k]} moves" for k in product.measured],
        "usual": [value for group in groups for value in group.usual] + [0] * len(product.measured),
        "set": product.set,
        "effects": linear.effects,
        "adaptive": adaptive,
        "recourse": recourse,
    }


def translate(given: Any, uncertain: Any, adaptive: Any, recourse: str | None) -> Translation:
    model = _model_of(given)
    groups, indices = _groups_of(model, uncertain)
    if not groups and (adaptive is not None or recourse):
        raise InvalidJob("variables can wait only for something `uncertain`")
    sights = {} if adaptive is None else _sights(model, adaptive, indices)
    linear = model.linear_model(indices, sights.keys())
    translation = Translation(model, linear, groups, {"problem": linear.problem()})
    if groups:
        _require_effects(groups, linear, indices)
        _require_signs(groups, linear.signs)
        _add_parameters(translation, sights, recourse)
    return translation
