/* The decoder of the codes in secc_coder.h. Part of secc_rx.c.
 *
 * Data goes straight to the sink, and is inverted there once the suffix says how much of it must
 * be. So a subblock of any length needs no memory of its own.
 */

#ifndef SECC_DECODER_H
#define SECC_DECODER_H

#include "secc_coder.h"
#include "secc_sink.h"
#include "secc_table.h"

/* Starts a subblock. */
static void decoder_start(secc_decoder *decoder, const secc_sink *sink)
{
    decoder->start = sink->next;
    decoder->left = SECC_WINDOW;
    decoder->step = 0;
    decoder->ones = SECC_SUFFIX_BITS / 2;
}

/* Takes a bit of the suffix, of which `left` more follow. Returns 0 if no suffix goes on so. */
static uint8_t take_suffix_bit(secc_decoder *decoder, uint8_t left, uint8_t bit)
{
#if SECC_RANKED_SUFFIX
    if (!bit)
        return decoder->ones <= left;
    if (decoder->ones == 0)
        return 0;
    /* This word comes after all those that have a 0 here. */
    decoder->step += SECC_FLASH_COUNT(&secc_binomials[left][decoder->ones]);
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

static void invert_prefix(secc_decoder *decoder, secc_sink *sink)
{
    secc_count bits = SECC_DATA_BITS;

    if (decoder->step != SECC_LAST_STEP)
        bits = (secc_count)(decoder->step * SECC_STEP_BITS);
    for (; bits != 0; bits--) {
        *decoder->start.byte ^= decoder->start.mask;
        sink_advance(sink, &decoder->start);
    }
}

static body_state decoder_take(secc_decoder *decoder, secc_sink *sink, uint8_t bit)
{
    secc_count left = --decoder->left;

    if (left >= SECC_SUFFIX_BITS) {
        sink_put(sink, bit);
        return BODY_GOES_ON;
    }
    if (!take_suffix_bit(decoder, (uint8_t)left, bit) || decoder->step > SECC_LAST_STEP)
        return BODY_BAD;
    if (left != 0)
        return BODY_GOES_ON;

    invert_prefix(decoder, sink);
    decoder_start(decoder, sink);
    return sink_commit(sink, sink->next.byte);
}

#endif
