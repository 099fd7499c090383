"""Error-correcting codes, with their encoders and bit-true decoders."""

from fec._api import Code, Decoder, code, decoder
from fec._spec import Decoded

__all__ = ["Code", "Decoded", "Decoder", "code", "decoder"]
