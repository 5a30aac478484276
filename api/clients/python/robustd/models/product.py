"""Several sets, each of which holds by itself, as the one set that a job has."""

from dataclasses import dataclass, field

from ..errors import InvalidJob
from ..jobs import Part
from .sets import Group

_FIELDS = {
    "box": {"type", "up", "down", "constraints"},
    "budget": {"type", "up", "down", "constraints", "gamma"},
    "ellipsoid": {"type", "std_dev", "covariance", "radius", "constraints"},
}


@dataclass
class Product:
    """`set` may have further parameters, from 0 to 1, which nothing sees and which have no effect. Each
    bounds the share of its range by which one of the `measured` parameters moves, either way."""

    set: Part
    measured: list[int] = field(default_factory=list)

    def measures(self, moves: list[float | None]) -> list[float | None]:
        up, down = self.set.get("up", ()), self.set.get("down", ())
        return [
            None if (move := moves[k]) is None else max(move / up[k], -move / down[k]) for k in self.measured
        ]


def _joined(groups: list[Group], key: str) -> list[float]:
    return [figure for group in groups for figure in group.set[key]]


def _constraints(groups: list[Group]) -> list[Part]:
    shifted = []
    for group in groups:
        for constraint in group.set.get("constraints", ()):
            if not all(0 <= k < len(group.usual) for k in constraint.get("indices", [-1])):
                raise InvalidJob(f"a constraint of {group.family.name} has an index that is not its own")
            shifted.append(constraint | {"indices": [group.first + k for k in constraint["indices"]]})
    return shifted


def _box_with_budgets(groups: list[Group]) -> Product:
    up, down, constraints = _joined(groups, "up"), _joined(groups, "down"), _constraints(groups)
    measured = []
    for group in groups:
        moving = [k for k in range(group.first, group.first + len(group.usual)) if up[k] or down[k]]
        if group.set.get("gamma", len(moving)) >= len(moving):
            continue
        weights: dict[int, float] = {}
        for k in moving:
            if not up[k] or not down[k]:
                weights[k] = 1 / (up[k] or -down[k])
                continue
            weights[len(up)] = 1
            for reach in (up[k], -down[k]):
                constraints.append({"indices": [k, len(up)], "values": [1 / reach, -1], "limit": 0})
            measured.append(k)
            up.append(1)
            down.append(0)
        constraints.append(
            {"indices": list(weights), "values": list(weights.values()), "limit": group.set["gamma"]}
        )
    return Product({"type": "box", "up": up, "down": down, "constraints": constraints}, measured)


def _joint_ellipsoid(groups: list[Group]) -> Part:
    joint: Part = {"type": "ellipsoid", "constraints": _constraints(groups)}
    if all("std_dev" in group.set for group in groups):
        return joint | {
            "std_dev": [g.set.get("radius", 1) * each for g in groups for each in g.set["std_dev"]]
        }
    lines: list[Part] = []
    for group in groups:
        scale, count = group.set.get("radius", 1) ** 2, len(group.usual)
        lines += [
            {"indices": [group.first + k], "values": [scale * each**2]}
            for k, each in enumerate(group.set.get("std_dev", ()))
        ] or [
            {"indices": range(group.first, group.first + count), "values": [scale * each for each in line]}
            for line in group.set["covariance"]
        ]
    return joint | {"covariance": lines}


def _are_apart(groups: list[Group], effects: list[Part]) -> bool:
    """Whether no row, nor the objective, depends on two groups."""
    group_of = [place for place, group in enumerate(groups) for _ in group.usual]
    first: dict[int | None, int] = {}
    return all(
        first.setdefault(effect.get("row"), group_of[effect["parameter"]]) == group_of[effect["parameter"]]
        for effect in effects
    )


def _check(group: Group) -> None:
    stated, name = group.set, group.family.name
    if stated["type"] not in _FIELDS:
        raise InvalidJob(
            f"a set of type {stated['type']} cannot stand beside another. Give {name} and the other "
            "parameters one such set, with a tuple of them as its key"
        )
    if unknown := stated.keys() - _FIELDS[stated["type"]]:
        raise InvalidJob(f"the {stated['type']} of {name} has no field {min(unknown)!r}")
    if stated["type"] == "ellipsoid" and ("std_dev" in stated) == ("covariance" in stated):
        raise InvalidJob(f"the ellipsoid of {name} needs either `std_dev` or `covariance`")
    if not stated.get("gamma", -(stated["type"] == "budget")) >= 0 or not stated.get("radius", 0) >= 0:
        raise InvalidJob(f"the {stated['type']} of {name} needs a size of 0 or more")


def product_of(groups: list[Group], effects: list[Part], is_static: bool) -> Product:
    if len(groups) == 1:
        stated = groups[0].set
        return Product(
            stated | {"down": None} if "up" in stated and stated["down"] is stated["up"] else stated
        )
    for group in groups:
        _check(group)
    kinds, gammas = {group.set["type"] for group in groups}, {group.set.get("gamma") for group in groups}
    # Where each row sees one group, and nothing reacts, any set will do in which each group alone can do
    # just what it could in its own.
    may_share = is_static and _are_apart(groups, effects)
    if may_share and kinds == {"ellipsoid"}:
        return Product(_joint_ellipsoid(groups))
    if may_share and kinds == {"budget"} and len(gammas) == 1:
        spreads = {key: _joined(groups, key) for key in ("up", "down")}
        return Product(
            {"type": "budget", "gamma": gammas.pop(), "constraints": _constraints(groups), **spreads}
        )
    if "ellipsoid" in kinds:
        raise InvalidJob(
            "an ellipsoid can stand only beside other ellipsoids, each in constraints of its own, and with "
            "nothing adaptive. Give the parameters one set, with a tuple of them as its key"
        )
    return _box_with_budgets(groups)
