"""Files as packets, with no frames or signal between sender and receiver."""

import io

from gnuradio.secc.files import FileReceiver, FileSender


def packets_of(data, size=100, repeat=1, repair=0.0):
    sender = FileSender(io.BytesIO(data), size, repeat, repair)
    packets = list(sender)
    assert len(packets) == len(sender)
    return packets


def feed(receiver, packets):
    for packet in packets:
        receiver.accept(packet)
    return receiver


def receive(packets, path="out"):
    return feed(FileReceiver(path), packets).close()
