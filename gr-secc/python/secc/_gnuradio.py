"""A plain answer where GNU Radio is needed and absent."""

import sys
from importlib import import_module


class GnuRadioMissingError(ImportError):
    pass


def require_gnuradio(module: str = "gr") -> None:
    try:
        import_module(f"gnuradio.{module}")
    except ImportError as error:
        raise GnuRadioMissingError(
            f"this needs GNU Radio 3.10, which {sys.executable} cannot import ({error}). Install "
            "it (sudo apt install gnuradio, or conda install --channel conda-forge gnuradio) and "
            "use its Python, or a venv made from that with --system-site-packages."
        ) from None
