"""GNU Radio blocks. Use them as `gnuradio.secc.encoder` and so on."""

from .._gnuradio import require_gnuradio

require_gnuradio()

from ._coding import decoder, encoder  # noqa: E402
from ._files import file_sink, file_source  # noqa: E402
from ._framing import deframer, framer  # noqa: E402
from ._harvester import energy_harvester  # noqa: E402
from ._modulating import modulator  # noqa: E402
from ._monitors import AirMonitor, constraint_monitor  # noqa: E402
from ._packet_log import packet_log  # noqa: E402
from ._radio_source import radio_source  # noqa: E402
from ._receiving import CallbackReceiver, demodulator, receiver  # noqa: E402
from ._run import run, running  # noqa: E402
from ._soapy import Radio  # noqa: E402
from ._transmitter import FedTransmitter, transmitter  # noqa: E402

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
    "packet_log",
    "radio_source",
    "receiver",
    "run",
    "transmitter",
]
FOR_LAYERS = ("AirMonitor", "CallbackReceiver", "FedTransmitter", "Radio", "running")
