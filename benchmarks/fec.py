"""Frames with parity: the level for 1% loss, bursts, and the speed of decoding."""

import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np
from gnuradio import blocks, fec, gr
from gnuradio.secc.analysis.simulation._theory import manchester_loss, shannon_limit_db
from gnuradio.secc.codes import make_code
from gnuradio.secc.link import Deframer, Framer, frame_format
from sensitivity import crossing

from measuring import best_times, finish, held, row, table
from support.channel import Channel, receive
from support.soft import ideal_llrs, ideal_loss

SIZE = 64  # bytes
PACKETS = 2000
CODES = {
    "`knuth` 64, [16, 48]": make_code("knuth", 64, 16, 48),
    "`replacement` 64, [16, 48]": make_code("replacement", 64, 16, 48),
    "`subblock-enumerative` 64, [48, 64]": make_code("subblock-enumerative", 64, 48, 64),
    "`store` 12, 0.75": make_code("store", store=12, drain=0.75),
    "`store` 6, 0.3, no overflow": make_code("store", store=6, drain=0.3, overflow=False),
}
KNUTH, REPLACEMENT, HEAVY, STORE, LED = CODES
ROWS = (  # code, rate, and the most that the frame may grow and the receiver may need
    (KNUTH, "1/3", 2.7, 0.8),
    (KNUTH, "1/2", 1.85, 2.8),
    (REPLACEMENT, "3/4", 1.35, 6.5),
    (HEAVY, "1/2", 2.0, 6.5),
    (STORE, "1/2", 2.0, 6.5),
    (LED, "1/2", 2.0, 6.5),
)


def loss_on_air(name, rate, channel, packets=PACKETS, damage=None):
    """Return the share of packets that `Receiver` loses. `damage` may change each frame's bits."""
    code, rng, lost = CODES[name], np.random.default_rng(0), 0
    for _ in range(packets // 200):
        sent = [rng.bytes(SIZE) for _ in range(200)]
        frames = [Framer(code, fec=rate).frames([payload])[0] for payload in sent]
        samples = channel.carry([damage(f, rng) for f in frames] if damage else frames, rng)
        got = {packet.payload for packet in receive(code, samples, channel.samples_per_bit)}
        assert got <= set(sent)
        lost += len(sent) - len(got)
    return lost / packets


def level_on_air(job):
    name, rate, channel, near_db = job
    return crossing(lambda db: loss_on_air(name, rate, replace(channel, ebn0_db=db)), near_db)


def ideal_level(name, rate):
    start_db = {"1/3": -0.4, "1/2": 2, "3/4": 5}[rate]
    return crossing(lambda db: ideal_loss(CODES[name], rate, db, PACKETS), start_db)


def convolutional_loss(ebn0_db):
    """GNU Radio's K = 7 code on a payload and its CRC, with soft bits and perfect sync."""
    rng, size = np.random.default_rng(0), 8 * (SIZE + 4)
    settings = (size, 7, 2, [79, 109], 0)
    encoder = fec.extended_encoder(fec.cc_encoder.make(*settings, fec.CC_TERMINATED), None, "11")
    decoder = fec.extended_decoder(
        fec.cc_decoder.make(*settings, -1, fec.CC_TERMINATED), None, None, "11"
    )
    data = rng.integers(0, 2, (PACKETS + 1) * size, np.uint8)
    coded = through(blocks.vector_source_b(data), encoder)
    soft = ideal_llrs(coded, ebn0_db, rng) / (2 * 10 ** (ebn0_db / 10))
    decoded = through(blocks.vector_source_f(soft), decoder)
    wrong = decoded[: PACKETS * size] != data[: PACKETS * size]
    return wrong.reshape(PACKETS, size).any(axis=1).mean()


def through(source, block):
    top, sink = gr.top_block(), blocks.vector_sink_b()
    top.connect(source, block, sink)
    top.run()
    return np.array(sink.data(), np.uint8)


def both_ways(on_air_db, frame_bits):
    """Return a level for each bit on air, and for each data bit."""
    return f"{on_air_db:.1f}", f"{on_air_db + 10 * np.log10(frame_bits / (8 * SIZE)):.1f}"


def frame_bits(name, rate):
    return frame_format(CODES[name], rate).frame_size(SIZE)


def sensitivities(ideal):
    cases = [(*case, "", Channel()) for case in ROWS]
    cases.append(
        (KNUTH, "1/2", 1.85, 7, ", phase jumping at each pulse", Channel(phase_jumps=True))
    )
    jobs = [(name, rate, channel, ideal[name, rate] + 1) for name, rate, *_, channel in cases]
    table(
        "1% loss through `Receiver`",
        "`--fec`",
        "Frame, against none",
        "dB a bit on air",
        "dB a data bit",
        "Target, on air",
    )
    with ProcessPoolExecutor() as pool:
        for case, level in zip(cases, pool.map(level_on_air, jobs), strict=True):
            name, rate, longest, limit, remark, _ = case
            growth = frame_bits(name, rate) / frame_bits(name, None)
            levels = both_ways(level, frame_bits(name, rate))
            grows = held(f"{growth:.2f}", growth <= longest)
            row(name + remark, rate, grows, *levels, held(str(limit), level <= limit))


def yardsticks(ideal):
    table("1% loss with ideal soft bits", "dB a bit on air", "dB a data bit")
    for (name, rate), level in ideal.items():
        row(f"{name} at {rate}", *both_ways(level, frame_bits(name, rate)))
    checked = 8 * (SIZE + 4)
    level = crossing(convolutional_loss, 3.8)
    row("GNU Radio's rate-1/2 convolutional code", *both_ways(level, 2 * (checked + 6)))
    level = crossing(lambda db: manchester_loss(SIZE, db), 12)
    row("Manchester", *both_ways(level - 10 * np.log10(2 * checked / (8 * SIZE)), 2 * checked))
    level = shannon_limit_db(1 / 2) + 10 * np.log10(1 / 2)
    row("Shannon's limit for on-off keying at rate 1/2", *both_ways(level, 16 * SIZE))


def bursts():
    fills = {"Dropout": np.zeros_like, "Carrier stuck on": np.ones_like}
    fills["Other bits"] = np.random.default_rng(0).permutation
    table("Lost of 200 at 1/2 and 20 dB, with a burst over 10% of body and parity", *fills)
    for name in CODES:
        start, cells = frame_format(CODES[name]).body_start, []
        for fill in fills.values():

            def damage(frame, rng, start=start, fill=fill):
                width = (len(frame) - start) // 10
                burst = frame[rng.integers(start, len(frame) - width) :][:width]
                burst[:] = fill(burst)
                return frame

            loss = loss_on_air(name, "1/2", Channel(ebn0_db=20), 200, damage)
            cells.append(held(f"{loss * 200:.0f}", loss <= 0.01))
        row(name, *cells)


def decoding_speed(name, rate, size, ebn0_db, noise=False):
    """Return `Deframer`'s data Mbit for each CPU second. With `noise`, only the heads are sent."""
    code, rng, count = CODES[name], np.random.default_rng(0), max(1, 32_000 // size)
    frames = np.array(frame_format(code, rate).frames([rng.bytes(size) for _ in range(count)]))
    llrs = ideal_llrs(frames, ebn0_db, rng)
    if noise:
        rest = llrs[:, frame_format(code).body_start :]
        rest[:] = rng.normal(0, rest.std(), rest.shape)
    jobs = {name: lambda: Deframer(code).feed_soft(llrs.ravel())}
    return 8 * size * count / best_times(jobs, time.process_time)[name] / 1e6


def speeds(ideal):
    sizes = (SIZE, 1500, 65_535)
    heads = (f"{size:,} bytes" for size in sizes)
    table("Decoding, data Mbit a CPU second", "dB on air", *heads, "Noise after each head")
    for (name, rate), level in ideal.items():
        rates = [decoding_speed(name, rate, size, level + 0.25) for size in sizes]
        on_noise = decoding_speed(name, rate, SIZE, level + 0.25, noise=True)
        cells = (held(f"{speed:.1f}", speed >= 2) for speed in rates)
        row(f"{name} at {rate}", f"{level + 0.25:.1f}", *cells, f"{on_noise:.1f}")


if __name__ == "__main__":
    ideal_levels = {(name, rate): ideal_level(name, rate) for name, rate, *_ in ROWS}
    sensitivities(ideal_levels)
    yardsticks(ideal_levels)
    bursts()
    speeds(ideal_levels)
    finish()
