"""What a decoder reports beside its bits: accepted frames, and the messages that it sent."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fec._ldpc.decoder import LdpcDecoder
from fec._spec import DecoderSpec
from feclab._tally import Tally
from kernelkit import Backend
from kernelkit.backend import Tile


class Reports:
    """The arrays of one native call. `values` are for the decoder's stage."""

    def __init__(self, decoder: DecoderSpec, count: int, tile: int, backend: Backend) -> None:
        self._decoder, self._backend = decoder, backend
        self._arrays: dict[str, Any] = {}
        self.values: dict[str, Any] = {}
        for name, kind in decoder.reports.items():
            array = backend.zeros((tile if kind.pooled else count, kind.stride), kind.dtype)
            self._arrays[name], self.values[name] = array, Tile(array) if kind.pooled else array

    def tally(self, failed: NDArray[np.intp], half_iterations: int) -> Tally:
        """`failed` are the places of the wrong frames, and `half_iterations` is a total."""
        counters, histograms = {}, {}
        if "accepted" in self._arrays:
            accepted = self._backend.to_host(self._arrays["accepted"])
            counters["undetected_errors"] = int(accepted[failed].sum())
        if "messages_sent" in self._arrays:
            assert isinstance(self._decoder, LdpcDecoder)
            sent = self._backend.to_host(self._arrays["messages_sent"][0])
            histograms["messages_sent"] = sent.astype(np.int64)
            counters["messages_due"] = half_iterations // 2 * self._decoder.graph.ones
        return Tally(counters, histograms)
