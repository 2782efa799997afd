"""How limits are enforced, and how messages are delayed."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, model_validator

from dermviz.model.fields import Count, Frozen, Positive, unless_auto

MAX_PENALTY_POWER = 8

LimitKind = Literal["hard", "exact", "penalty", "softplus"]
Automatic = Annotated[Positive | None, BeforeValidator(unless_auto)]


class Limits(Frozen):
    """What keeps a unit inside its limits. An absent ε or σ is chosen from the fleet."""

    kind: LimitKind = "exact"
    epsilon: Automatic = None
    sigma: Automatic = None

    @property
    def soft(self) -> bool:
        """Whether the limits are only a term of the cost, which moves the optimum."""
        return self.kind in ("penalty", "softplus")

    @model_validator(mode="after")
    def _check_sigma(self) -> Self:
        if self.kind == "penalty" and self.sigma not in (None, *range(2, MAX_PENALTY_POWER + 1)):
            raise ValueError(
                f"sigma is {self.sigma:g}; a penalty needs a whole number "
                f"from 2 to {MAX_PENALTY_POWER}"
            )
        if not self.soft and self.sigma not in (None, 2):
            raise ValueError(
                f"{self.kind} limits always use sigma = 2; remove sigma or choose penalty"
            )
        return self


class Delay(Frozen):
    """Flows land up to `max` (the paper's τ) steps after they are agreed."""

    kind: Literal["varying", "fixed", "constant"] = "varying"
    max: Count = 0
