"""Opening a radio through GNU Radio's stock Soapy blocks, and holding settings to its limits."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Literal

from .._gnuradio import require_gnuradio
from ..modem import DEFAULT_SAMPLE_RATE

if TYPE_CHECKING:
    from gnuradio import soapy

Spans = list[tuple[float, float]]


class Radio:
    """An open radio with its rate, gain and antenna set; `sample_rate` is the one it took.

    With no sample rate it takes the nearest to our default. With no gain, a sink takes its lowest
    and a source a quarter of its range.
    """

    def __init__(
        self,
        kind: Literal["source", "sink"],
        device: str,
        sample_rate: float | None,
        gain: float | None,
        antenna: str | None = None,
    ) -> None:
        self._device = device
        self.block = _open(kind, device)
        with self._named_errors():
            self.sample_rate = self._set_rate(sample_rate)
            if self.block.has_gain_mode(0):
                self.block.set_gain_mode(0, False)  # in AGC, some radios ignore the gain
            if antenna is not None:
                self.block.set_antenna(0, antenna)
            ((low, high),) = self._gains
        default_share = 0.25 if kind == "source" else 0.0
        self.set_gain(low + default_share * (high - low) if gain is None else gain)

    def set_gain(self, gain: float) -> None:
        with self._named_errors():
            _check_within("gain", gain, self._gains)
            self.block.set_gain(0, gain)

    def tune(self, frequency: float) -> None:
        with self._named_errors():
            _check_within("frequency", frequency, self._frequencies)
            self.block.set_frequency(0, frequency)

    def tune_beside(self, carrier: float, distance: float) -> float:
        """Tune below the carrier, or else above it; return where the carrier then lies."""
        with self._named_errors():
            _check_within("frequency", carrier, self._frequencies)
        below = _is_within(carrier - distance, self._frequencies)
        self.tune(carrier - distance if below else carrier + distance)
        return distance if below else -distance

    @property
    def _frequencies(self) -> Spans:
        return _spans(self.block.get_frequency_range(0))

    @property
    def _gains(self) -> Spans:
        return _spans([self.block.get_gain_range(0)])

    def _set_rate(self, asked: float | None) -> float:
        legal = _spans(self.block.get_sample_rate_range(0))
        if asked is None:
            usual = DEFAULT_SAMPLE_RATE
            nearest = (min(max(usual, low), high) for low, high in legal)
            asked = min(nearest, key=lambda rate: abs(rate - usual), default=usual)
        _check_within("sample rate", asked, legal)
        self.block.set_sample_rate(0, asked)
        return float(self.block.get_sample_rate(0)) or asked  # a driver need not say

    @contextmanager
    def _named_errors(self) -> Iterator[None]:
        try:
            yield
        except (RuntimeError, ValueError) as error:
            raise ValueError(f"the radio {self._device}: {_one_line(error)}") from None


def _open(kind: str, device: str) -> "soapy.source | soapy.sink":
    require_gnuradio("soapy")  # only now, so that the other blocks work without it
    from gnuradio import soapy

    driver = dict(part.strip().partition("=")[::2] for part in device.split(",")).get("driver")
    if not driver:
        raise ValueError(f"the device must name a driver, as in driver=hackrf, not {device!r}")
    try:
        return getattr(soapy, kind)(device, "fc32", 1, "", "", [""], [""])
    except (RuntimeError, ValueError) as error:
        hint = "Is it plugged in, and its SoapySDR module installed?"
        if "number of channels" in str(error):
            hint = f"It cannot {'transmit' if kind == 'sink' else 'receive'}."
        elif "pluto" in driver.lower():
            hint += " Debian 12 has none for Pluto; the flowgraphs tx_pluto and rx_pluto need none."
        raise ValueError(f"cannot open the radio {device}: {_one_line(error)}. {hint}") from None


def _spans(ranges: Sequence["soapy.range_t"]) -> Spans:
    return [(span.minimum(), span.maximum()) for span in ranges]


def _is_within(value: float, spans: Spans) -> bool:
    return not spans or any(low <= value <= high for low, high in spans)


def _check_within(name: str, value: float, spans: Spans) -> None:
    if not _is_within(value, spans):
        legal = [f"{a:.10g}" if a == b else f"{a:.10g} to {b:.10g}" for a, b in spans]
        shown = legal if len(legal) <= 5 else [*legal[:3], "...", legal[-1]]
        raise ValueError(f"it cannot use a {name} of {value:.10g}; it takes {', '.join(shown)}")


def _one_line(error: Exception) -> str:
    return " ".join(str(error).split()).rstrip(".")
