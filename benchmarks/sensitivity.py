"""The Eb/N0 at which 1% of 64-byte packets are lost, with and without impairments."""

from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np
from gnuradio.secc.codes import make_code

from measuring import finish, held, row, table
from support.channel import EVERYTHING, IMPAIRMENTS, Channel, packet_loss

CODES = ((("knuth", 64, 16, 48), 12.8), (("knuth", 128, 32, 96, None, True), 10.3))
PACKETS = 3000
STEP_DB = 0.4


def crossing(loss_at, start_db):
    """Step the level until the loss passes 1%, and interpolate on a logarithmic scale."""
    level, loss = start_db, loss_at(start_db)
    step = STEP_DB if loss > 0.01 else -STEP_DB
    while ((following := loss_at(level + step)) > 0.01) == (loss > 0.01):
        level, loss = level + step, following
        if level > start_db + 6:
            return np.inf
    near, far = np.log(np.maximum([loss, following], 1e-3))
    return level + step * (np.log(0.01) - near) / (far - near)


def sensitivity(job):
    case, limit_db, channel = job
    packets = int(min(PACKETS, 300_000 / channel.samples_per_bit))
    code = make_code(*case)
    return crossing(
        lambda db: packet_loss(code, replace(channel, ebn0_db=db), packets), limit_db - 1
    )


def soft_gain():
    code, rng = make_code("knuth", 128, 32, 96, 6 * 128, ecc=True), np.random.default_rng(0)
    data = rng.integers(0, 2, (20_000, code.k), np.uint8)
    signal, noise = code.encode(data) * 2.0 - 1, rng.standard_normal((len(data), code.n))

    def needed(decode):
        return crossing(
            lambda db: (decode(signal + noise / 10 ** (db / 20))[0] != data).any(axis=1).mean(), 9.5
        )

    hard, soft = needed(lambda llrs: code.try_decode(llrs > 0)), needed(code.try_decode_soft)
    table("Ideal coherent detection, `knuth` 128 with ecc", "Hard, dB", "Soft, dB", "Gain, dB")
    row("1% loss", f"{hard:.1f}", f"{soft:.1f}", held(f"{hard - soft:.2f}", hard - soft >= 1.2))


def other_losses():
    table("Packets lost", "Without ecc", "With ecc")
    for name, channel, size, packets in (
        ("200 ppm over 4,096 bytes, at 14.3 and 11.8 dB", Channel(clock_ppm=200), 4096, 300),
        ("All impairments together at 20 dB", EVERYTHING, 64, PACKETS),
    ):
        cells = []
        for case, limit_db in CODES:
            level = 20 if channel is EVERYTHING else limit_db + 1.5
            loss = packet_loss(make_code(*case), replace(channel, ebn0_db=level), packets, size)
            cells.append(held(f"{round(loss * packets)} of {packets:,}", loss <= 0.01))
        row(name, *cells)


if __name__ == "__main__":
    clean = {"carrier anywhere within 30%": Channel(), "carrier at the centre": Channel(carrier=0)}
    table("Eb/N0 for 1% loss, dB", "Without ecc", "With ecc")
    with ProcessPoolExecutor() as pool:
        for name, channel in (clean | IMPAIRMENTS).items():
            levels = pool.map(sensitivity, [(*code, channel) for code in CODES])
            limits = (limit + 1.5 * (name not in clean) for _, limit in CODES)
            row(
                name,
                *(held(f"{db:.1f}", db <= limit) for db, limit in zip(levels, limits, strict=True)),
            )
    other_losses()
    soft_gain()
    finish()
