"""The same jobs done with GNU Radio's stock blocks, as yardsticks."""

from gnuradio import blocks, digital, filter, gr

gr.logging().set_default_level(gr.log_levels.warn)


def run(*chain, top=None):
    top = top or gr.top_block()
    top.connect(*chain)
    top.run()


def _random_bits(count):
    return blocks.vector_source_b([0, 1, 1, 0, 1] * 1000, True), blocks.head(1, count)


def manchester(bits):
    run(
        *_random_bits(bits), digital.map_bb([1, 2]), blocks.unpack_k_bits_bb(2), blocks.null_sink(1)
    )


def fir_transmitter(bits, samples_per_bit):
    shaping = filter.interp_fir_filter_fff(samples_per_bit, [1.0] * samples_per_bit)
    run(
        *_random_bits(bits),
        blocks.uchar_to_float(),
        shaping,
        blocks.float_to_complex(),
        blocks.null_sink(8),
    )


def receiver(source, samples_per_bit):
    """Matched filter, envelope, level control, clock recovery, slicer and sync word search."""
    top, span = gr.top_block(), 128 * samples_per_bit

    def mean(length):
        return blocks.moving_average_ff(length, 1 / length, 1 << 14)

    # The ON level is the mean cube over the mean square, which gaps hardly change.
    envelope, squares, cubes = blocks.complex_to_mag(), blocks.multiply_ff(), blocks.multiply_ff()
    level, levelled = blocks.divide_ff(), blocks.divide_ff()
    matched = blocks.moving_average_cc(samples_per_bit, 1 / samples_per_bit, 1 << 14)
    top.connect(*source, matched, envelope, squares, cubes, mean(span), level)
    for product in (squares, cubes):
        top.connect(envelope, (product, 1))
    top.connect(squares, mean(span), (level, 1))
    top.connect(level, (levelled, 1))
    clock = digital.symbol_sync_ff(
        digital.TED_ZERO_CROSSING,
        samples_per_bit,
        0.03,
        2,
        1,
        0.005,
        1,
        digital.constellation_bpsk().base(),
    )
    run(
        envelope,
        blocks.delay(4, span // 2),
        levelled,
        blocks.add_const_ff(-0.56),
        clock,
        digital.binary_slicer_fb(),
        digital.correlate_access_code_tag_bb(f"{0x1ACFFC1D:032b}", 0, "sync"),
        blocks.null_sink(1),
        top=top,
    )
