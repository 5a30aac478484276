"""The answers to a job's further questions."""

import importlib
import math
from dataclasses import dataclass, field
from typing import Any


def known_or_nan(figure: float | None) -> float:
    return math.nan if figure is None else float(figure)


@dataclass(frozen=True)
class Breach:
    """A row that a fixed plan breaks: it is `by` so much beyond its "lower" or "upper" `side`."""

    row: Any  # its index, or a model's own constraint
    label: str
    side: str
    by: float


@dataclass(frozen=True)
class Outcomes:
    """How one plan did. `values` has NaN where it breaks a row, and `broken` is the share of those samples.
    `mean` and `quantiles` are of the others. `rows` has, by its label, the share that breaks each row."""

    amounts: dict[Any, float] = field(repr=False)
    values: list[float] = field(repr=False)
    mean: float
    quantiles: dict[float, float]
    broken: float
    rows: dict[str, float]

    @staticmethod
    def read(given: dict[str, Any], amounts: dict[Any, float]) -> "Outcomes":
        return Outcomes(
            amounts,
            list(map(known_or_nan, given["values"])),
            known_or_nan(given["mean"]),
            {float(level): known_or_nan(value) for level, value in given["quantiles"].items()},
            given["broken"],
            {each["label"]: each["broken"] for each in given["rows"]},
        )


@dataclass(frozen=True)
class Simulation:
    """`nominal_plan` is the plan that is best if nothing moves, where there is one. `assumption` says how
    the samples were drawn, unless they were given."""

    decision: Outcomes
    nominal_plan: Outcomes | None
    assumption: str | None

    def to_frame(self) -> Any:
        """A pandas frame with a row for each sample, and a column for each plan."""
        plans = {"decision": self.decision, "nominal_plan": self.nominal_plan}
        columns = {name: plan.values for name, plan in plans.items() if plan}
        return importlib.import_module("pandas").DataFrame(columns)


@dataclass(frozen=True)
class Price:
    """The change in the worst case per unit that is added to a row's side, or to gamma or a radius. Where it
    is `one_sided`, `price_down` holds below the present value. NaN means that no plan is left there."""

    label: str
    price: float
    price_down: float
    one_sided: bool
    row: Any = None  # its index, or a model's own constraint

    @staticmethod
    def read(given: dict[str, Any], label: str, row: Any = None) -> "Price":
        up, down = given["price"], given.get("price_down", given["price"])
        return Price(label, known_or_nan(up), known_or_nan(down), given["one_sided"], row)


@dataclass(frozen=True)
class Driver:
    """How much worse (`exposure`) and better (`upside`) than usual one uncertain figure alone can make the
    decision, and the `saving` in the best worst case if it were certain."""

    figure: Any  # the variable whose cost it is, or the parameter
    exposure: float
    upside: float
    saving: float


@dataclass(frozen=True)
class Sensitivity:
    """With the integer variables held: the binding `rows`, the set's `size`, and the `drivers` by falling
    exposure."""

    rows: list[Price]
    size: Price | None
    drivers: list[Driver]
