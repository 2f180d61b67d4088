"""Finding the sync word deep in noise."""

import numpy as np
from gnuradio.secc.codes import make_code
from gnuradio.secc.link import Framer
from gnuradio.secc.modem import Receiver

from support.channel import Channel, receive

CODE = make_code("knuth", 64, 16, 48)


def test_the_header_tells_a_faint_sync_word_from_its_sidelobe():
    """With these seeds, noise makes the word match best a bit or two from its true place."""
    frames = Framer(CODE, fec="1/3").frames([bytes(range(32))])
    noises = map(np.random.default_rng, (35, 70, 161, 507, 754, 1114))
    assert sum(len(receive(CODE, Channel(0.3).carry(frames, rng), 8)) for rng in noises) >= 4


def test_a_faint_match_on_a_harmonic_of_the_filler_is_not_counted():
    rng, framer = np.random.default_rng(0), Framer(CODE, idle="fill")
    bits = np.concatenate([framer.frames([rng.bytes(8)], gap=600)[0] for _ in range(400)])
    receiver = Receiver(CODE, 8, 1)
    receiver.feed(Channel(25, carrier=1.0).carry([bits], rng))
    assert str(receiver.counts) == "400 good, 0 bad, 0 foreign"
