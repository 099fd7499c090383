"""Monte Carlo sweeps of bit-true LDPC and turbo decoders."""

from feclab._api import run
from feclab._errors import FeclabError
from feclab._replay import Replay, replay
from feclab._results import Results

__all__ = ["FeclabError", "Replay", "Results", "__version__", "replay", "run"]

__version__: str


def __getattr__(name: str) -> str:
    # Reading the metadata would take a good part of the time that `feclab --help` has.
    if name == "__version__":
        from importlib.metadata import version

        return version("feclab")
    raise AttributeError(f"module 'feclab' has no attribute {name!r}")
