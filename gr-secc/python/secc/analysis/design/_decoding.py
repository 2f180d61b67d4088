"""The code and bit rate that carry most to a tag that pays for its own decoding."""

from dataclasses import dataclass
from functools import cache
from itertools import groupby

from ...codes import Code, Constraint, StoreCode
from ...files import PIECE_OVERHEAD
from ...firmware import cycles_per_bit, objection
from ...link import frame_format
from ._candidates import names_of_kind, store_codes, window_codes
from ._design_options import COMMAND_SIZE, Design, RatedOption, our_option, rate_in_packets
from ._power_budget import PowerBudget, Workload, rounded_down
from ._rivals import rival_options

TAG_PACKET_SIZE = 117  # bytes of a file that fit the 128 that the firmware's examples take

_WINDOWS = (*range(2, 17), 20, 24, 28, 32, 40, 48, 56, 64, 128)
_PAST_THE_PEAK = 0.93  # of the best payload so far; whole data bits make it dip by less
_LARGEST_STORE = 16  # ones; more would add under 0.5% to the rate
_DRAIN_PERCENTS = (98, *range(90, 0, -10))  # where the search for a store code's drain starts
_DRAIN_STEPS = (5, 2, 1, 1)
# A file's last piece and its manifest may be short, and the next head comes before any body.
_HEADS_IN_A_ROW = 3
# The tag hunts for a head all through the parity, at 0.8 to 1.7 times the cycles of decoding.
_PARITY_COST = 1.75
_LONGEST_CALL, _LONGEST_STORE_CALL = 2_500, 10_000  # cycles; benchmarks/firmware.py measures them


def design_for_decoding(
    budget: PowerBudget, packet_size: int, *, kind: str | None = None, fec: str | None = None
) -> Design:
    """List each code that a tag can run, and the rivals, at the most payload that it can pay for.

    Args:
        budget: What the tag has.
        packet_size: The file's bytes in a packet.
        kind: "subblock" keeps to the codes of that kind.
        fec: The rate of any parity in our frames, which the tag skips.
    """
    search = _Search(budget, packet_size, fec)
    found = [search.best_subblock_code(name) for name in names_of_kind("subblock")]
    found += [search.best_store_code()] if kind is None else []
    ours = sorted(filter(None, found), key=_payload, reverse=True)
    rivals = sorted(rival_options(budget, packet_size), key=_payload, reverse=True)
    return Design((*ours, *rivals), ours[0].drain if ours else budget.least_drain, None)


def _payload(option: RatedOption | None) -> float:
    return option.payload_bit_rate if option else 0


@dataclass(frozen=True)
class _Search:
    budget: PowerBudget
    packet_size: int
    fec: str | None

    def best_subblock_code(self, name: str) -> RatedOption | None:
        return max((self._best_in_window(name, window) for window in _WINDOWS), key=_payload)

    def best_store_code(self) -> RatedOption | None:
        """Each takes long to build, and the payload has one peak, so this climbs to it."""

        @cache
        def at(percent: int) -> RatedOption | None:
            return self._store_code(percent / 100)

        best = max(_DRAIN_PERCENTS, key=lambda percent: _payload(at(percent)))
        for step in _DRAIN_STEPS:
            best = max(best, best - step, best + step, key=lambda percent: _payload(at(percent)))
        return at(best)

    def _best_in_window(self, name: str, window: int) -> RatedOption | None:
        """Try each rate of the code with the most ones that it allows, until the payload falls."""
        best = None
        falling = range(window - 1, int(window * self.budget.least_drain), -1)
        bounds = (Constraint("subblock", window, ones, window) for ones in falling)
        for _, alike in groupby(window_codes(name, bounds, ecc=False), lambda code: code.rate):
            served = (code for code in alike if not objection(code))
            option = next(filter(None, map(self._rated, served)), None)
            if _payload(option) < _PAST_THE_PEAK * _payload(best):
                break
            best = max(best, option, key=_payload)
        return best

    def _store_code(self, drain: float) -> RatedOption | None:
        """Return the one with the largest useful store that the capacitor holds."""
        store = _LARGEST_STORE if self.budget.least_drain < drain < 1 else 0.0
        while store > 0:
            code = next(store_codes([store], drain, overflow=True), None)
            if code is None or objection(code):
                break
            if option := self._rated(code):
                return option
            room = max(map(self.budget.room, self._workloads(code)))
            store = rounded_down(min(room, 0.9 * store))
        return None

    def _rated(self, code: Code) -> RatedOption | None:
        workloads = self._workloads(code)
        bit_rate = max(self.budget.bit_rate(work) or 0 for work in workloads)
        if not bit_rate:
            return None
        drain = code.constraint.most_drain
        on_air = rate_in_packets(code, self.packet_size, self.fec)
        return RatedOption(
            **vars(our_option(code, drain, None)) | {"rate_on_air": on_air},
            bit_rate=bit_rate,
            drain=float(drain),
            cycles_per_bit=min(work.cycles for work in workloads),
            payload_bit_rate=on_air * bit_rate,
            command_seconds=frame_format(code, self.fec).frame_size(COMMAND_SIZE) / bit_rate,
        )

    def _workloads(self, code: Code) -> list[Workload]:
        """Return the ways to pay, as a frame's head and its body do not cost the same.

        The harvest may cover the dearer of the two, or the capacitor may even them out.
        """
        form, size = frame_format(code), self.packet_size + PIECE_OVERHEAD
        frame_bits, head_bits = form.frame_size(size), form.frame_size(1)
        mean, head = cycles_per_bit(code, size), cycles_per_bit(code, 1)
        head_excess = (head - mean) * head_bits
        body = mean - head_excess / max(frame_bits - head_bits, 1)
        drain = code.constraint.most_drain
        brings = float(drain), float(code.constraint.smallest_store(drain) or 0)
        swing = max(_HEADS_IN_A_ROW * head_excess, -head_excess)
        call = _longest_call(code, body)
        if self.fec:  # parity lasts too long to be evened out
            return [Workload(*brings, _PARITY_COST * max(head, body), call)]
        return [Workload(*brings, max(head, body), call), Workload(*brings, mean, call + swing)]


def _longest_call(code: Code, cycles: float) -> float:
    """Return the most cycles that come at once: at the end of a long run, or of a subblock."""
    if isinstance(code, StoreCode):
        return _LONGEST_STORE_CALL
    return max(_LONGEST_CALL, code.window * cycles)
