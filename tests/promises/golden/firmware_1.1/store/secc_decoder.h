/* The decoder of the code in secc_coder.h. Part of secc_rx.c.
 *
 * The data is the range's lower end. Its bits go to the sink as they leave the coder, and a later
 * carry is added to them there.
 */

#ifndef SECC_DECODER_H
#define SECC_DECODER_H

#include "secc_model.h"
#include "secc_sink.h"

static void decoder_start(secc_decoder *decoder, const secc_sink *sink)
{
    decoder->deficit = 0;
    decoder->range = WHOLE;
    decoder->low = 0;
    decoder->held = sink->buffer;
}

/* Adds 1 to the bits that are out. A range only ever shrinks, so they cannot be all ones. */
static void carry(secc_decoder *decoder, secc_sink *sink)
{
    uint16_t sum = (uint16_t)(*sink->next.byte + 2 * sink->next.mask);
    uint8_t *byte = decoder->held;

    *sink->next.byte = (uint8_t)sum;
    if (sum <= UINT8_MAX)
        return;
    do {
        ++*byte;
        byte = sink_byte_after(sink, byte);
    } while (byte != sink->next.byte);
}

/* Moves the top bit of the lower end to the sink. */
static body_state shift_out(secc_decoder *decoder, secc_sink *sink)
{
    uint8_t *byte = sink->next.byte;

    sink_put(sink, (decoder->low & HALF) != 0);
    decoder->low = (decoder->low & (HALF - 1)) << 1;
    decoder->range <<= 1;

    /* Once the end marker after the CRC is out, no carry can follow. */
    if (byte == &sink->trailer[OVERRUN])
        return sink_commit(sink, byte);
    if (byte == sink->next.byte || *byte == UINT8_MAX)
        return BODY_GOES_ON;
    decoder->held = byte;
    return sink_commit(sink, byte);
}

static body_state decoder_take(secc_decoder *decoder, secc_sink *sink, uint8_t bit)
{
    secc_deficit deficit = decoder->deficit;
    body_state state = BODY_GOES_ON;
    uint32_t zero;

    decoder->deficit = deficit_after(deficit, bit);
    if (must_send_one(deficit))
        return bit ? BODY_GOES_ON : BODY_BAD;
    if (must_send_zero(deficit))
        return bit ? BODY_BAD : BODY_GOES_ON;

    zero = range_of_zero(decoder->range, deficit);
    if (bit) {
        decoder->range -= zero;
        decoder->low += zero;
        if (decoder->low & WHOLE) {
            decoder->low &= WHOLE - 1;
            carry(decoder, sink);
        }
    } else {
        decoder->range = zero;
    }
    while (decoder->range <= HALF && state == BODY_GOES_ON)
        state = shift_out(decoder, sink);
    return state;
}

#endif
