/* The decoder of the codes in secc_coder.h. Part of secc_rx.c.
 *
 * Chunks end where the data's bytes do, so none needs shifting. The sink holds them until the
 * suffix says how much must be inverted, and a subblock of any length needs no memory of its own.
 *
 * A subblock may end within a byte. Those bits are final, but are kept inverted: they are then
 * just more of the next subblock's inverted prefix.
 */

#ifndef SECC_DECODER_H
#define SECC_DECODER_H

#include "secc_body.h"
#include "secc_sink.h"
#include "secc_table.h"

/* The suffix of step 0, which most subblocks have unless the range is narrow. */
#define FIRST_SUFFIX ((1 << SECC_SUFFIX_BITS / 2) - 1)

static SECC_INLINE uint8_t at_most_a_byte(secc_count bits)
{
    return bits < 8 ? (uint8_t)bits : 8;
}

/* Starts a subblock whose first byte has `offset` bits in the chunk already. */
static SECC_INLINE void start_subblock(secc_body *body, uint8_t offset)
{
    body->decoder.offset = offset;
    body->decoder.data_left = (secc_count)(offset + SECC_DATA_BITS);
    body->decoder.suffix_left = 0;
    body->wanted = (uint8_t)(at_most_a_byte(body->decoder.data_left) - offset);
}

static SECC_INLINE void decoder_start(secc_body *body)
{
    start_subblock(body, 0);
}

static SECC_INLINE void take_data(secc_body *body)
{
    if (body->decoder.data_left >= 8) {
        sink_hold(&body->sink, body->chunk);
        body->decoder.data_left -= 8;
        body->wanted = at_most_a_byte(body->decoder.data_left);
        if (body->wanted != 0)
            return;
    }
    body->decoder.last_bits = body->chunk;
    body->decoder.suffix_left = SECC_SUFFIX_BITS;
    body->decoder.step = 0;
    body->decoder.ones = SECC_SUFFIX_BITS / 2;
    body->wanted = (SECC_SUFFIX_BITS - 1) % 8 + 1;
}

/* Takes a bit of the suffix, of which `left` more follow. Returns 0 if no suffix goes on so. */
static SECC_INLINE uint8_t take_suffix_bit(secc_decoder *decoder, uint8_t left, uint8_t bit)
{
#if SECC_RANKED_SUFFIX
    if (!bit)
        return decoder->ones <= left;
    if (decoder->ones == 0)
        return 0;
    /* This word comes after all those that have a 0 here. */
    decoder->step += SECC_BINOMIAL(left, decoder->ones);
    decoder->ones--;
#elif SECC_SUFFIX_BITS == 1
    (void)left;
    decoder->step = bit;
#else
    if (left < SECC_SUFFIX_BITS / 2)
        return bit != (decoder->step >> left & 1);
    decoder->step = (secc_count)(decoder->step << 1 | bit);
#endif
    return 1;
}

/* Inverts the prefix, and commits the subblock's whole bytes. */
static SECC_NOINLINE body_state end_subblock(secc_body *body)
{
    uint8_t offset = (uint8_t)body->decoder.data_left;
    secc_count prefix = SECC_DATA_BITS;

    if (body->decoder.step != SECC_LAST_STEP)
        prefix = (secc_count)secc_product(body->decoder.step, SECC_STEP_BITS);
    prefix += body->decoder.offset;
    while (body->sink.checked != body->sink.next) {
        uint8_t byte = *body->sink.checked;
        body_state state;

        if (prefix >= 8) {
            byte = (uint8_t)~byte;
            prefix -= 8;
        } else if (prefix != 0) {
            byte ^= (uint8_t)~(UINT8_MAX >> prefix);
            prefix = 0;
        }
        state = sink_commit(&body->sink, byte);
        if (state != BODY_GOES_ON)
            return state;
    }
    body->chunk = body->decoder.last_bits ^ (uint8_t)((1 << (offset - prefix)) - 1);
    start_subblock(body, offset);
    return BODY_GOES_ON;
}

static SECC_NOINLINE body_state take_suffix(secc_body *body)
{
    uint8_t left = body->decoder.suffix_left;
    uint8_t bits = body->chunk;

    if (left == SECC_SUFFIX_BITS)
        bits <<= 7 - (SECC_SUFFIX_BITS - 1) % 8;
#if SECC_SUFFIX_BITS <= 8
    if (bits == FIRST_SUFFIX << (8 - SECC_SUFFIX_BITS))
        return end_subblock(body);
#endif
    do {
        if (!take_suffix_bit(&body->decoder, --left, bits >> 7) ||
            body->decoder.step > SECC_LAST_STEP)
            return BODY_BAD;
        bits <<= 1;
    } while (left % 8 != 0);
    if (SECC_SUFFIX_BITS <= 8 || left == 0)
        return end_subblock(body);
    body->decoder.suffix_left = left;
    body->wanted = 8;
    return BODY_GOES_ON;
}

static SECC_INLINE body_state decoder_take(secc_body *body)
{
    if (body->decoder.suffix_left != 0)
        return take_suffix(body);
    take_data(body);
    return BODY_GOES_ON;
}

#endif
