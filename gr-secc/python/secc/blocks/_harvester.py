"""The energy harvester block."""

from collections.abc import Callable, Iterable

import numpy as np
import pmt
from numpy.typing import DTypeLike

from .._arrays import Array
from ..analysis import Harvester, SampleHarvester
from ..codes import ParameterError
from ..modem import DEFAULT_AMPLITUDE, DEFAULT_BIT_RATE, DEFAULT_SAMPLE_RATE
from ._block import Output, Tag
from ._live import LiveAmplitude, Settings
from ._monitors import run_starts

_OUTAGE = pmt.intern("outage")
_ITEMS: dict[str, DTypeLike] = {"bits": np.uint8, "complex": np.complex64, "real": np.float32}


class energy_harvester(LiveAmplitude):
    """Models a receiver that lives on the signal: an ON bit brings one unit of energy.

    Input: bits, one a byte; or samples, whose true energy is added up, silence included.

    Output: the store's level after each bit, or each bit's time. An outage tag marks where a run
    of bits starts that the store could not pay for.

    Args:
        store: What the store holds, in units of the energy of an ON bit.
        drain: What each bit costs, in the same units.
        start: The level at the start; None for a full store.
        signal: What comes in. The power of "complex" is its magnitude squared, and that of "real"
            is its value, as for light. For "bits" the rates and amplitude are not used.
        sample_rate: In samples a second.
        bit_rate: On air, in bits a second.
        amplitude: Of an ON bit, as it arrives.

    Attributes:
        outages: Bits that the store could not pay for.
        overflows: Bits that brought more than it could hold.

    `set_store`, `set_drain`, `set_sample_rate`, `set_bit_rate` and `set_amplitude` work while it
    runs, and keep the level and the counts. The other parameters are fixed.

    >>> from gnuradio import blocks, gr, secc
    >>> harvester = secc.energy_harvester(store=1, drain=0.5)
    >>> top, levels = gr.top_block(), blocks.vector_sink_f()
    >>> top.connect(blocks.vector_source_b([1, 0, 0, 0]), harvester, levels)
    >>> secc.run(top, timeout=60)
    >>> levels.data(), harvester.summary()
    ([1.0, 0.5, 0.0, 0.0], '1 outages, 1 overflows')
    """

    def __init__(
        self,
        store: float,
        drain: float,
        *,
        start: float | None = None,
        signal: str = "bits",
        sample_rate: float = DEFAULT_SAMPLE_RATE,
        bit_rate: float = DEFAULT_BIT_RATE,
        amplitude: float = DEFAULT_AMPLITUDE,
    ) -> None:
        if signal not in _ITEMS:
            raise ParameterError(f"the signal must be 'bits', 'complex' or 'real', not {signal!r}")
        model: Callable[..., Harvester | SampleHarvester] = Harvester
        values = {"store": store, "drain": drain}
        if signal != "bits":
            model = SampleHarvester
            values |= {"sample_rate": sample_rate, "bit_rate": bit_rate, "amplitude": amplitude}
        self._settings, self._harvester = Settings(model, **values), model(**values, start=start)
        super().__init__(_ITEMS[signal], np.float32)
        self._was_out = False

    @property
    def outages(self) -> int:
        """Bits that the store could not pay for."""
        return self._harvester.outages

    @property
    def overflows(self) -> int:
        """Bits that brought more than the store could hold."""
        return self._harvester.overflows

    def set_store(self, store: float) -> None:
        """Change the store. A value that cannot be used is logged, and the old one stays.

        Args:
            store: What it holds, in units of the energy of an ON bit.
        """
        self._set("store", store)

    def set_drain(self, drain: float) -> None:
        """Change the drain. A value that cannot be used is logged, and the old one stays.

        Args:
            drain: What each bit costs, in units of the energy of an ON bit.
        """
        self._set("drain", drain)

    def summary(self) -> str:
        """Return the counts as one line."""
        return f"{self.outages:,} outages, {self.overflows:,} overflows"

    def _read(self, items: Array) -> tuple[Array, list[Tag]]:
        return items, []

    def _process(self, items: Array, tags: list[Tag]) -> Iterable[Output]:
        if self._settings.have_changed:
            self._harvester.retune(**self._settings.take())
        levels, out = self._harvester.feed(items)
        if not len(levels):
            return ()
        first = run_starts(out, self._was_out)
        self._was_out = bool(out[-1])
        return [Output(levels, [Tag(i, _OUTAGE, pmt.PMT_T) for i in first])]
