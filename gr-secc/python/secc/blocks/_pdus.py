"""Packets as messages."""

import numpy as np
import pmt

from ._block import Pmt, Tag
from ._packets import Tagged

PDU_PORT = pmt.intern("pdus")


def as_pdu(packet: Tagged) -> Pmt:
    metadata = pmt.make_dict()
    for tag in packet.tags:
        metadata = pmt.dict_add(metadata, tag.key, tag.value)
    return pmt.cons(metadata, pmt.init_u8vector(len(packet.items), bytearray(packet.items.data)))


def from_message(message: Pmt) -> Tagged:
    """Take bytes or text, alone or as the second of a pair whose first may be metadata."""
    entries, content = pmt.PMT_NIL, message
    if pmt.is_pair(message):
        entries, content = pmt.car(message), pmt.cdr(message)
    tags = []
    while pmt.is_pair(entries) and pmt.is_pair(entry := pmt.car(entries)):
        tags.append(Tag(0, pmt.car(entry), pmt.cdr(entry)))
        entries = pmt.cdr(entries)
    return Tagged(np.frombuffer(_payload(content), np.uint8), tags)


def _payload(content: Pmt) -> bytes | bytearray:
    if pmt.is_u8vector(content):
        return bytearray(pmt.u8vector_elements(content))
    if pmt.is_symbol(content):
        return str(pmt.symbol_to_string(content)).encode()
    raise ValueError("a message must be text, or a PDU: a pair of metadata and a u8vector")
