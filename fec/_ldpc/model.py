"""The LDPC decoder in plain NumPy: the specification, and the tests' oracle. Sweeps never run it.

A positive LLR means bit 0. Floats are float32, and keep the sign of a zero as the kernels do.
"""

from dataclasses import dataclass
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from fec._ldpc import stops
from fec._ldpc.graph import Band
from fec._ldpc.parts import Values
from kernelkit.model import flush

if TYPE_CHECKING:
    from fec._ldpc.decoder import LdpcDecoder


class Probe:
    """Is told of each value. `where` holds the numbers of the edges or bits."""

    def __call__(self, signal: str, iteration: int, where: Values, values: Values) -> None:
        pass


@dataclass(frozen=True)
class Outcome:
    """For each frame: posteriors, iterations, the stop rule's verdict, and each bit's messages."""

    app: Values
    iterations: Values
    accepted: Values
    sent: Values


class Decoding:
    """The state of all frames, with a method for one iteration of each schedule.

    `app`, `frozen` and `sent` have a value for each bit, and `q` and `r` one for each edge.
    """

    def __init__(self, decoder: "LdpcDecoder", channel: Values, probe: Probe) -> None:
        self.decoder, self.graph, self.probe = decoder, decoder.graph, probe
        self.rule, self.word = decoder.rule, decoder.arithmetic
        self.channel, self.app = channel, channel.copy()
        self.r = np.zeros((len(channel), len(self.graph.blocks) * self.graph.z), channel.dtype)
        self.q = self.word.difference(channel[:, self.graph.edge_bits], self.r)
        self.frozen, self.sent = np.zeros(channel.shape, bool), np.zeros(channel.shape, np.int64)
        self.read_odd = np.zeros(len(channel), bool)
        self.iteration = 0

    def show(self, signal: str, where: Values, values: Values) -> None:
        self.probe(signal, self.iteration, where, values)

    def read(self, band: Band) -> tuple[Values, Values, Values]:
        """The band's bits and edges, and its q."""
        bits, edges = self.graph.bits(band), self.graph.edges(band)
        self.read_odd |= stops.odd_rows(np.signbit(self.app), bits).any(1)
        q = self.word.difference(self.app[:, bits], self.r[:, edges])
        self.show("q", edges, q)
        return bits, edges, q

    def layered(self) -> None:
        app, word, threshold = self.app, self.word, self.decoder.threshold
        for band in self.graph.turns:
            bits, edges, q = self.read(band)
            new = self.rule(q)
            updated = word.saturate(q + new)
            if threshold is not None:
                updated = np.where(self.frozen[:, bits], app[:, bits], updated)
                self.sent[:, bits] += ~self.frozen[:, bits]
                self.frozen[:, bits] = np.abs(updated) > threshold
            app[:, bits], self.r[:, edges] = updated, word.stored(new, q, updated)
            self.show("message", edges, self.r[:, edges])
            self.show("posterior", edges, updated)

    def differential(self) -> None:
        """Layered, but all rows of a layer at once: a repeated column sums their changes."""
        graph, app = self.graph, self.app
        change = np.zeros_like(self.r)
        for layer, own_bands in groupby(graph.bands, lambda band: band.layer):
            repeats, bands = graph.repeats(layer), list(own_bands)
            repeated = [block for blocks in repeats for block in blocks]
            for band in bands:
                bits, edges, q = self.read(band)
                new, once = self.rule(q), ~np.isin(band.blocks, repeated)
                app[:, bits[:, once]] = self.word.saturate(q + new)[..., once]
                change[:, edges], self.r[:, edges] = flush(new - self.r[:, edges]), new
                self.show("message", edges, new)
            for blocks in repeats:
                self.add_to_column(app, blocks, change)
            for band in bands:
                self.show("posterior", graph.edges(band), app[:, graph.bits(band)])

    def add_to_column(self, start: Values, blocks: list[int], terms: Values) -> None:
        """The blocks' column becomes `start` and their edges' terms, saturated once."""
        z, column = self.graph.z, self.graph.blocks[blocks[0]][0]
        total = start[:, column * z : (column + 1) * z]
        for block in blocks:
            own = terms[:, block * z : (block + 1) * z]
            total = flush(total + np.roll(own, self.graph.blocks[block][1], 1))
        self.app[:, column * z : (column + 1) * z] = self.word.saturate(total)

    def flooding(self) -> None:
        total = self.channel.copy()
        for band in self.graph.turns:
            bits, edges, q = self.read(band)
            self.r[:, edges] = self.rule(q)
            total[:, bits] = flush(total[:, bits] + self.r[:, edges])
            self.show("message", edges, self.r[:, edges])
        self.app = self.word.saturate(total)
        self.show("posterior", np.arange(total.shape[1]), self.app)

    def vertical(self) -> None:
        graph = self.graph
        bands_of: list[list[Band]] = [[] for _ in graph.blocks]
        for band in graph.bands:
            for block in band.blocks:
                bands_of[block].append(band)
        for blocks in filter(None, graph.column_blocks):
            asked = []
            for block, band in ((b, band) for b in blocks for band in bands_of[b]):
                own_last = np.argsort(np.equal(band.blocks, block), kind="stable")
                edges = graph.edges(band)[:, own_last]
                self.r[:, edges[:, -1]] = self.rule(self.q[:, edges])[..., -1]
                asked.append(edges[:, -1])
            self.add_to_column(self.channel, blocks, self.r)
            own = np.concatenate(asked)
            self.q[:, own] = self.word.difference(self.app[:, graph.edge_bits[own]], self.r[:, own])
            self.show("message", own, self.r[:, own])
            self.show("q", own, self.q[:, own])
        self.show("posterior", np.arange(self.app.shape[1]), self.app)


def decode(decoder: "LdpcDecoder", channel: Values, probe: Probe) -> Outcome:
    """For quantized channel values, (frames, length). A stopped frame changes no more."""
    state = Decoding(decoder, channel, probe)
    iterate = state.differential if decoder.differential else getattr(state, decoder.schedule)
    probe("channel", 0, np.arange(channel.shape[1]), channel)
    app, sent, iterations = channel.copy(), state.sent.copy(), np.zeros(len(channel), np.int32)
    running = np.ones(len(channel), bool)
    for state.iteration in range(decoder.half_iterations // 2):
        state.read_odd[:] = False
        iterate()
        app[running], sent[running] = state.app[running], state.sent[running]
        iterations += running
        if decoder.stop == "pass-parity":
            running &= state.read_odd
        elif decoder.stop != "none":
            running &= ~stops.accepts(decoder.stop, decoder.code, np.signbit(app))
        if not running.any():
            break
    return Outcome(app, iterations, ~running, sent)
