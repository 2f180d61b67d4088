"""The secc command. Its interface is its flags; nothing here is meant to be imported but `main`."""

from ._main import main

__all__ = ["main"]
