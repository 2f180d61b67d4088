"""The versions of the frame: what each says in the header, and what it makes of a body."""

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import ClassVar

from ..codes import CODE_NAMES, BaseConstraint, ParameterError
from ..fec import Protection
from ._header import Header


@dataclass(frozen=True)
class Version:
    """Format version 1, whose frames end with the body. Later versions subclass it."""

    number: ClassVar[int] = 1

    fec: str | None = None

    def mark(self, header: Header) -> Header:
        """Return the header of version 1 as this version sends it."""
        return replace(header, version=self.number)

    def protection(self, constraint: BaseConstraint, share: Fraction) -> Protection | None:
        """Return what adds to the body, and corrects it. `share` is the head's share of ones."""
        return None


@dataclass(frozen=True)
class Version2(Version):
    """Turbo parity follows the body, and its rate takes the fingerprint's top two bits."""

    number: ClassVar[int] = 2

    fec: str
    rate_number: int = 0

    def mark(self, header: Header) -> Header:
        fingerprint = self.rate_number << 12 | header.fingerprint & 0xFFF
        return replace(header, version=self.number, fingerprint=fingerprint)

    def protection(self, constraint: BaseConstraint, share: Fraction) -> Protection:
        return Protection(constraint, share, Fraction(self.fec))


VERSIONS = (Version(), Version2("1/3", 1), Version2("1/2", 2), Version2("3/4", 3))
FEC_RATES = tuple(version.fec for version in VERSIONS if version.fec)


def version_for(fec: str | None) -> Version:
    """Return the version that sends with that error correction."""
    for version in VERSIONS:
        if version.fec == fec:
            return version
    rates = ", ".join(map(repr, FEC_RATES))
    raise ParameterError(f"fec must be one of {rates} or None, not {fec!r}")


def version_of(header: Header) -> Version | None:
    """Return the version that sent a header, with its `fec`, or None if it is unknown."""
    return next((version for version in VERSIONS if version.mark(header) == header), None)


def difference(header: Header, ours: Header) -> str | None:
    """Return in words why a frame cannot be read with the code that `ours` names, or None."""
    version = version_of(header)
    if version is None:
        newest = VERSIONS[-1].number
        if 0 < header.version <= newest:
            return f"format version {header.version} with options from a newer release"
        return f"{'newer ' * (header.version > newest)}format version {header.version}"
    if header.code_number >= len(CODE_NAMES):
        return f"a code from a newer release (number {header.code_number})"
    name = CODE_NAMES[header.code_number]
    if (header.code_number, header.ecc) != (ours.code_number, ours.ecc):
        return f"another code: {name} {'with' if header.ecc else 'without'} ecc"
    if header.fingerprint != version.mark(ours).fingerprint:
        settings = "store or drain" if name == "store" else "window, range or length"
        return f"another code: {name} with a different {settings}"
    return None
