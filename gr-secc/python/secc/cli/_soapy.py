"""Setting a SoapySDR radio up from the command's flags. Importing this loads GNU Radio."""

from argparse import Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Literal

from gnuradio import soapy

from . import _options
from ._output import say

Spans = list[tuple[float, float]]

_SAME_RATE = 1e-6  # a relative difference that is not worth a word


class Radio:
    """An open radio with its rate, gain and antenna set; `sample_rate` is the one it took."""

    def __init__(self, kind: Literal["source", "sink"], arguments: Namespace) -> None:
        self._device = arguments.device
        self.block = _open(kind, self._device)
        with self._named_errors():
            self.sample_rate = self._set_rate(arguments)
            self._set_gain(arguments.gain, default_share=0.25 if kind == "source" else 0.0)
            if arguments.antenna is not None:
                self.block.set_antenna(0, arguments.antenna)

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

    def _set_rate(self, arguments: Namespace) -> float:
        wanted = asked = _options.rates_from(arguments)[0]
        legal = _spans(self.block.get_sample_rate_range(0))
        if arguments.sample_rate is None and legal:
            nearest = (min(max(wanted, low), high) for low, high in legal)
            asked = min(nearest, key=lambda rate: abs(rate - wanted))
        _check_within("sample rate", asked, legal)
        self.block.set_sample_rate(0, asked)
        taken = float(self.block.get_sample_rate(0)) or asked  # a driver need not say
        if abs(taken / wanted - 1) > _SAME_RATE:
            say(f"the radio takes {taken:,.10g} samples a second, not {wanted:,.10g}; using that")
        return taken

    def _set_gain(self, gain: float | None, default_share: float) -> None:
        if self.block.has_gain_mode(0):
            self.block.set_gain_mode(0, False)  # in AGC, some radios ignore the gain
        ((low, high),) = _spans([self.block.get_gain_range(0)])
        gain = low + default_share * (high - low) if gain is None else gain
        _check_within("gain", gain, [(low, high)])
        self.block.set_gain(0, gain)

    @contextmanager
    def _named_errors(self) -> Iterator[None]:
        try:
            yield
        except (RuntimeError, ValueError) as error:
            raise ValueError(f"the radio {self._device}: {_one_line(error)}") from None


def _open(kind: str, device: str) -> "soapy.source | soapy.sink":
    driver = dict(part.strip().partition("=")[::2] for part in device.split(",")).get("driver")
    if not driver:
        raise ValueError(f"--device must name a driver, as in driver=hackrf, not {device!r}")
    try:
        return getattr(soapy, kind)(device, "fc32", 1, "", "", [""], [""])
    except (RuntimeError, ValueError) as error:
        hint = "Is it plugged in, and its SoapySDR module installed?"
        if "number of channels" in str(error):
            hint = f"It cannot {'transmit' if kind == 'sink' else 'receive'}."
        elif "pluto" in driver.lower():
            hint += " Debian 12 has none for Pluto; the flowgraphs tx_pluto and rx_pluto need none."
        raise ValueError(f"cannot open the radio {device}: {_one_line(error)}. {hint}") from None


def _spans(ranges: Sequence[soapy.range_t]) -> Spans:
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
