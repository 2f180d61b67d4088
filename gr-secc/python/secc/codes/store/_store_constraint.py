"""An energy store that must never run out."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import ceil

import numpy as np

from ..._arrays import Bits, Mask
from ..._doors import for_layers
from .._amounts import exact_amount, written
from .._base_constraint import Abutting, BaseConstraint, Bridge, Joiner
from .._errors import ParameterError, yes_or_no
from .._gauges import Gauge, StoreGauge
from .._pattern import Pattern
from .._windows import Bounds
from ._store_capacity import store_capacity
from ._store_frames import LONGEST_WAIT, HeadPlan, Joints, StoreJoiner, margin_for, plan_head
from ._store_model import LARGEST_UNIT, StoreModel

_RAREST = 1 << 14  # bits for each zero, or one: the table's 16-bit chances go no finer


@dataclass(frozen=True)
class StoreConstraint(BaseConstraint):
    """A store that starts full never runs out, when each 1 brings it one unit of energy.

    Args:
        store: The units that it holds.
        drain: The units that every bit costs, from 0 to 1. A float stands for the simple fraction
            that it is nearest to, so `2 / 3` and `"2/3"` are exactly two thirds; 0.6667 is not.
        overflow: Whether a one may bring more than the store can take. If not, the running sum is
            bounded on both sides, and the share of ones is exactly the drain.

    >>> StoreConstraint(store=1, drain=0.5).holds([[1, 0, 0, 1], [1, 0, 0, 0]]).tolist()
    [True, False]
    """

    store: float
    drain: float
    overflow: bool = True

    kind = "store"
    widening = "Choose a larger store, or a drain nearer one half."

    def __post_init__(self) -> None:
        for field in ("store", "drain"):
            amount = exact_amount(f"the {field}", getattr(self, field))
            object.__setattr__(self, field, float(amount))
        object.__setattr__(self, "overflow", yes_or_no("overflow", self.overflow))
        if self.drain > 1:
            raise ParameterError(
                f"the drain must be from 0 to 1, as a one brings 1, but is {self.drain:g}"
            )

    def __str__(self) -> str:
        faults = "outage" if self.overflow else "outage or overflow"
        store, drain = written(self._store), written(self.most_drain)
        return f"no {faults} in a store of {store} with a drain of {drain}"

    def capacity(self) -> float:
        """Return the most data bits per channel bit that any code can carry, to five decimals."""
        return store_capacity(self._rounded)

    @cached_property
    @for_layers
    def model(self) -> StoreModel:
        """The part of the store that a code uses, in whole units."""
        return self._rounded.useful_part()

    @cached_property
    @for_layers
    def frame_model(self) -> StoreModel:
        """The part of that which the body of a frame uses."""
        return self.model.within(self.model.room - margin_for(self.model).room)

    @for_layers
    def objection(self) -> str | None:
        """Return why no code keeps this store, and what would work; or None."""
        model = self.model
        if not model.gain:
            return "only ones can pay for that drain. It must be below 1"
        if not (model.overflow or model.cost):
            return "any one would overflow it. The drain must be above 0"
        if model.rarity > _RAREST:
            bit = "zero" if 2 * model.drain > 1 else "one"
            return f"fewer than one bit in {_RAREST} could be a {bit}. Bring the drain nearer 0.5"
        if not model.carries_data:
            least = written(Fraction(model.least_room, model.unit))
            return f"it never leaves a choice of bit. The store must be at least {least}"
        if not model.overflow and model.drain != self.most_drain:
            return (
                "a drain with so many digits cannot be followed exactly, and any rounding would in "
                f"time run the store out or over. Nearest that work: drain={self.drain:.7f}"
            )
        return None

    @for_layers
    def joints(self, symbols: int) -> Joints:
        """Return the rule for what goes between frames whose heads hold so many symbols."""
        return self._head(symbols).joints

    @property
    def bounds(self) -> Bounds:
        model = self.model
        return model.bounds(model.room // model.cost + 1 if model.cost else 1)

    def allows(self, bits: Bits) -> Mask:
        model = StoreModel.of(self._store, self.most_drain, self.overflow)
        deficits = model.deficits(bits)
        return np.all((deficits >= 0) & (deficits <= model.room), axis=-1)

    def smallest_store(self, drain: Fraction) -> Fraction | None:
        if drain > self.most_drain:
            return None
        # A lighter drain digs deepest, against ours, in a run of zeros.
        return self._store * drain / self.most_drain if drain else drain

    @cached_property
    def most_drain(self) -> Fraction:
        return exact_amount("the drain", self.drain)

    def gauge(self) -> Gauge:
        return StoreGauge(self._store, self.most_drain, self.overflow)

    def forced(self, bits: Bits) -> Bits:
        from ._store_coder import force_store

        return force_store(bits, *self.frame_model)

    @property
    def alignment(self) -> int:
        return 1

    @property
    def shortest(self) -> int:
        return 1

    @property
    def signature(self) -> bytes:
        return self.model.signature

    @property
    def bridge(self) -> Bridge:
        return Abutting()  # a head ends where a body starts, and a body is one word

    def joiner(self, symbols: int) -> Joiner:
        return StoreJoiner(self.model, self.joints(symbols))

    def head_pattern(self, symbols: int) -> Pattern | None:
        plan = plan_head(self.model, symbols) if self.model.carries_data else None
        return self._head(symbols).pattern if plan else None

    def head_size(self, symbols: int) -> int:
        return self._head(symbols).size

    @cached_property
    def _store(self) -> Fraction:
        return exact_amount("the store", self.store)

    @property
    def _rounded(self) -> StoreModel:
        """The whole store, with a drain that is too fine rounded up."""
        drain = self.most_drain
        if drain.denominator > LARGEST_UNIT:
            drain = Fraction(ceil(drain * LARGEST_UNIT), LARGEST_UNIT)
        return StoreModel.of(self._store, drain, self.overflow)

    def _head(self, symbols: int) -> HeadPlan:
        plan = plan_head(self.model, symbols)
        if plan is None or margin_for(self.model).wait > LONGEST_WAIT:
            raise ParameterError(
                f"{self} is too narrow for frames: the level at which one can start would come "
                "round too seldom. Choose a larger store, or a drain with fewer digits."
            )
        return plan
