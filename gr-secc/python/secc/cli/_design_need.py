"""What a design is asked for, as the report needs it."""

from __future__ import annotations

from typing import NamedTuple

from ..analysis import Demand, PowerBudget, Supply, with_margin
from ..modem import DEFAULT_BIT_RATE, DEFAULT_SAMPLE_RATE, FEWEST_TO_RECEIVE, MOST_SAMPLES_PER_BIT
from ._code_flags import exactly

_SAMPLES_PER_BIT = 20  # as the default rates have


class Sending(NamedTuple):
    """What a design depends on beside its code, or was asked to pass on; None for the rest."""

    bit_rate: float | None
    fec: str | None
    packet_size: int | None

    def flags(self) -> list[str]:
        """Return them as flags, with a sample rate if the default does not suit."""
        flags = [f"--fec {self.fec}"] if self.fec else []
        if rate := self.bit_rate:
            flags.append(f"--bit-rate {exactly(rate)}")
            if not FEWEST_TO_RECEIVE <= DEFAULT_SAMPLE_RATE / rate <= MOST_SAMPLES_PER_BIT:
                flags.append(f"--sample-rate {exactly(_SAMPLES_PER_BIT * rate)}")
        return flags + ([f"--packet-size {self.packet_size}"] if self.packet_size else [])


class HarvesterNeed(NamedTuple):
    nominal: Demand
    margin: float
    supply: Supply | None = None  # with any decoding in its load
    circuit: str | None = None  # the flags that gave it, in words
    budget: PowerBudget | None = None  # if decoding is counted

    @classmethod
    def of(cls, supply: Supply, margin: float, circuit: str) -> HarvesterNeed:
        return cls(Demand(supply.store, supply.drain), margin, supply, circuit)

    @property
    def demand(self) -> Demand:
        """What to design for."""
        store, drain, _ = self.nominal
        return Demand(*with_margin(store, drain, self.margin)) if self.margin else self.nominal

    def __str__(self) -> str:
        return f"{self.demand}, starting full"


class Need(NamedTuple):
    words: str
    advice: str  # what to ease, if no code meets it
    sending: Sending
    harvester: HarvesterNeed | None = None
    is_light: bool = False

    @property
    def bit_rate(self) -> float:
        return self.sending.bit_rate or DEFAULT_BIT_RATE
