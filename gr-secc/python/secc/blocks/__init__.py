"""GNU Radio blocks. Use them as `gnuradio.secc.encoder` and so on."""

from .._gnuradio import require_gnuradio

require_gnuradio()

from ._coding import decoder, encoder  # noqa: E402
from ._files import SenderSource, file_sink, file_source  # noqa: E402
from ._monitors import AirMonitor, constraint_monitor, energy_harvester  # noqa: E402
from ._receiving import CallbackReceiver, deframer, demodulator, receiver  # noqa: E402
from ._run import run, run_watched  # noqa: E402
from ._sending import framer, modulator, transmitter  # noqa: E402

__all__ = [
    "constraint_monitor",
    "decoder",
    "deframer",
    "demodulator",
    "encoder",
    "energy_harvester",
    "file_sink",
    "file_source",
    "framer",
    "modulator",
    "receiver",
    "run",
    "transmitter",
]
FOR_LAYERS = ("AirMonitor", "CallbackReceiver", "SenderSource", "run_watched")
