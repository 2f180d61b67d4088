"""Settings that may change while a flowgraph runs."""

from collections.abc import Callable

from ._block import Block, log

Values = dict[str, float]


class Settings:
    """Values that any thread may change, and that the block's thread takes up when it suits.

    `check` is called with all of them by name, and raises ValueError if they cannot be used.
    """

    def __init__(self, check: Callable[..., object], **values: float) -> None:
        check(**values)
        self._check = check
        self._latest = self.in_use = values
        self._refused: Values = {}

    @property
    def have_changed(self) -> bool:
        return self._latest != self.in_use

    def change(self, name: str, value: float) -> None:
        """Raise ValueError if the value cannot be used. It is tried again at each later change.

        One variable may set both rates, and then the first to arrive need not fit the other.
        """
        if name not in self._latest:  # such as the rate of a harvester that takes bits
            return
        self._refused.pop(name, None)
        try:
            self._accept(self._latest | self._refused | {name: value})
            self._refused = {}
        except ValueError:
            self._refused[name] = value
            self._accept(self._latest | {name: value})
            del self._refused[name]

    def take(self) -> Values:
        self.in_use = self._latest
        return self.in_use

    def _accept(self, values: Values) -> None:
        self._check(**values)
        self._latest = values


class LiveBlock(Block):
    """A block with settings. One that cannot be used is logged: Qt would abort on an exception."""

    _settings: Settings

    def _set(self, name: str, value: float, settings: Settings | None = None) -> None:
        try:
            (settings or self._settings).change(name, value)
        except ValueError as error:
            log.warning("%s keeps its %s: %s", self.alias(), name.replace("_", " "), error)


class LiveBitRate(LiveBlock):
    def set_bit_rate(self, bit_rate: float) -> None:
        """Change the bit rate. A value that cannot be used is logged, and the old one stays.

        Args:
            bit_rate: On air, in bits a second.
        """
        self._set("bit_rate", bit_rate)


class LiveRates(LiveBitRate):
    def set_sample_rate(self, sample_rate: float) -> None:
        """Change the sample rate. A value that cannot be used is logged, and the old one stays.

        Args:
            sample_rate: In samples a second.
        """
        self._set("sample_rate", sample_rate)


class LiveAmplitude(LiveRates):
    def set_amplitude(self, amplitude: float) -> None:
        """Change the amplitude. A value that cannot be used is logged, and the old one stays.

        Args:
            amplitude: Of an ON bit; 1 is full scale.
        """
        self._set("amplitude", amplitude)
