"""What a design lists about each code."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ...codes import CapacityBounds, Code, StoreCode
from ...files import DEFAULT_PACKET_SIZE, PIECE_OVERHEAD
from ...firmware import objection as tag_objection
from ...link import MAX_PAYLOAD, Framer, frame_format, has_frames
from ._baselines import Baseline

Capacity = float | CapacityBounds

COMMAND_SIZE = 2  # bytes, to show what a frame's head costs

_FRAMES_FOR_JOINTS = 64


@dataclass(frozen=True)
class Option:
    """A code that meets the need.

    Args:
        name: The code's.
        rate: Data bits per channel bit, within a codeword.
        share_of_capacity: The rate over the capacity of the constraint that the code keeps.
        share_is_bound: Whether that is a lower bound, as only bounds on the capacity are known.
        error_spread: The most data bits that one wrong channel bit can change.
        store: The smallest that its constraint never runs out, from full; None if none is enough.
        arguments: For `make_code`; None for another project's code, listed for comparison.
        has_frames: Whether the link can use it.
        rate_on_air: A file's bits per channel bit, in frames of the default size.
        runs_on_tag: Whether `secc firmware` writes it for a microcontroller.

    >>> from gnuradio.secc.analysis import design_for_constraint
    >>> from gnuradio.secc.codes import Constraint
    >>> option = design_for_constraint(Constraint("subblock", 64, 16, 48)).chosen
    >>> option.name, round(option.rate, 2), round(option.rate_on_air, 2)
    ('sliding-enumerative', 0.99, 0.95)
    """

    name: str
    rate: float
    share_of_capacity: float | None
    share_is_bound: bool
    error_spread: int
    store: float | None
    arguments: dict[str, Any] | None = None
    has_frames: bool = False
    rate_on_air: float | None = None
    runs_on_tag: bool = False


@dataclass(frozen=True)
class RatedOption(Option):
    """An option at the bit rate that the tag can pay for with it."""

    bit_rate: float = 0.0
    drain: float = 0.0  # the share of ones that it guarantees
    cycles_per_bit: float = 0.0
    payload_bit_rate: float = 0.0
    command_seconds: float = 0.0


@dataclass(frozen=True)
class Design:
    """The codes that meet a need, and the one to use.

    Args:
        options: Those with frames by falling rate on air, then the others by falling rate.
        drain: The one for which the stores are given.
        capacity: The highest rate that any code can have under the need.
        preferred: The option to use, where more than speed decides.

    >>> from gnuradio.secc.analysis import design_for_harvester
    >>> design_for_harvester(store=12, drain=0.75).best["name"]
    'store'
    """

    options: tuple[Option, ...]
    drain: float
    capacity: Capacity | None
    preferred: Option | None = None

    @property
    def chosen(self) -> Option | None:
        """The preferred option, else the fastest of our codes; None if none meets the need."""
        return self.preferred or next((option for option in self.options if option.arguments), None)

    @property
    def best(self) -> dict[str, Any] | None:
        """The `make_code` arguments of the chosen option."""
        return self.chosen.arguments if self.chosen else None


def rate_on_air(code: Code, fec: str | None = None) -> float:
    """Return a long file's bits per channel bit, with the head, check and bridges of each frame."""
    frame = frame_format(code, fec).frame_size(DEFAULT_PACKET_SIZE + PIECE_OVERHEAD)
    return 8 * DEFAULT_PACKET_SIZE / frame


def rate_in_packets(code: Code, packet_size: int, fec: str | None) -> float:
    """Return `rate_on_air` for packets of any size, with the joints that tell in short ones."""
    size = packet_size + PIECE_OVERHEAD
    bits: float = frame_format(code, fec).frame_size(size)
    if isinstance(code, StoreCode):  # its joints depend on the data
        count = max(2, min(_FRAMES_FOR_JOINTS, MAX_PAYLOAD // size))
        payloads = np.random.default_rng(0).integers(0, 256, (count, size), np.uint8)
        bits = sum(map(len, Framer(code, fec=fec).frames(map(bytes, payloads)))) / count
    return 8 * packet_size / bits


def merit(code: Code) -> tuple[bool, bool, float]:
    """Order one code's windows: with frames, for a tag, fast. Rounding favours the shorter."""
    if not has_frames(code):
        return False, False, round(code.rate, 2)
    return True, tag_objection(code) is None, round(rate_on_air(code), 3)


def our_option(code: Code, drain: Fraction, limit: Capacity | None) -> Option:
    store, framed = code.constraint.smallest_store(drain), has_frames(code)
    return Option(
        name=code.name,
        rate=code.rate,
        share_of_capacity=None if limit is None else share_of(limit, code.rate),
        share_is_bound=isinstance(limit, CapacityBounds),
        error_spread=0 if code.ecc else code.unit_k,
        store=None if store is None else float(store),
        arguments=code.parameters,
        has_frames=framed,
        rate_on_air=rate_on_air(code) if framed else None,
        runs_on_tag=framed and tag_objection(code) is None,
    )


def their_option(code: Baseline, drain: Fraction, limit: Capacity | None) -> Option:
    store = code.smallest_store(drain)
    return Option(
        name=code.name,
        rate=code.rate,
        share_of_capacity=None if limit is None else share_of(limit, code.rate),
        share_is_bound=isinstance(limit, CapacityBounds),
        error_spread=code.error_spread,
        store=None if store is None else float(store),
    )


def share_of(limit: Capacity, rate: float) -> float:
    """Return the rate as a share of a capacity, or of its upper bound."""
    return rate / (limit.upper if isinstance(limit, CapacityBounds) else limit)


def by_speed(options: Iterable[Option]) -> tuple[Option, ...]:
    return tuple(sorted(options, key=lambda option: (-(option.rate_on_air or 0), -option.rate)))
