"""What can happen during a run."""

from typing import Annotated, Any, Literal

from pydantic import Field, SerializerFunctionWrapHandler, model_serializer, model_validator

from dermviz.model.fields import Count, Frozen, LowerLimit, Name, Number, UpperLimit
from dermviz.model.units import Curve

COEFFICIENTS = ("gamma", "beta", "alpha")
CHANGEABLE = (*COEFFICIENTS, "curve", "min", "max")


class UnitEvent(Frozen):
    step: Count
    kind: Literal["trip", "return"]
    unit: Name

    @property
    def label(self) -> str:
        return f"{self.unit} {self.kind}s"


class DemandEvent(Frozen):
    step: Count
    kind: Literal["demand"]
    value: Number

    @property
    def label(self) -> str:
        return f"demand becomes {self.value:,.10g} MW"


class LinkEvent(Frozen):
    step: Count
    kind: Literal["cut", "restore"]
    source: Name
    target: Name

    @property
    def label(self) -> str:
        return (
            f"link {self.source} – {self.target} is {'cut' if self.kind == 'cut' else 'restored'}"
        )


class LineEvent(Frozen):
    step: Count
    kind: Literal["open", "close"]
    line: Name

    @property
    def label(self) -> str:
        return f"line {self.line} {self.kind}s"


class ChangeEvent(Frozen):
    """New cost or limit fields for a unit. A limit given as null is removed."""

    step: Count
    kind: Literal["change"]
    unit: Name
    gamma: Number = 0.0
    beta: Number = 0.0
    alpha: Number = 0.0
    curve: Curve | None = None
    min: LowerLimit = None
    max: UpperLimit = None

    @property
    def changes(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in CHANGEABLE if name in self.model_fields_set}

    @property
    def label(self) -> str:
        parts = [
            "a new curve" if isinstance(value, tuple)
            else f"no {name}" if value is None
            else f"{name} = {value:g}"
            for name, value in self.changes.items()
        ]  # fmt: skip
        return f"{self.unit} gets {', '.join(parts)}"

    @model_validator(mode="after")
    def _check_not_empty(self) -> "ChangeEvent":
        if not self.changes:
            raise ValueError(f"changes nothing; give one of {', '.join(CHANGEABLE)}")
        return self

    @model_serializer(mode="wrap")
    def _only_given_fields(self, serialize: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {key: item for key, item in serialize(self).items() if key in self.model_fields_set}


Event = Annotated[
    UnitEvent | DemandEvent | LinkEvent | LineEvent | ChangeEvent, Field(discriminator="kind")
]
