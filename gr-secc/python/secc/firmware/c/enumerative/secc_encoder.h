/* The encoder of the code in secc_coder.h. Part of secc_tx.c.
 *
 * A subblock's first bit depends on all its data. So that no call has to read that at once, the
 * next subblock's rank is read a bit at a time while this one, or the head, is on air.
 */

#ifndef SECC_ENCODER_H
#define SECC_ENCODER_H

#include "secc_counts.h"
#include "secc_source.h"

static void encoder_start(secc_encoder *encoder, const secc_source *source)
{
    source_first(source, &encoder->data);
    encoder->subblock.place = SECC_WINDOW;
    encoder->to_read = SECC_DATA_BITS;
}

/* Works ahead. It must be called before each bit of a frame but the first. */
static void encoder_prepare(secc_encoder *encoder, const secc_source *source)
{
    uint8_t *byte;

    if (encoder->to_read == 0)
        return;
    byte = &encoder->next[--encoder->to_read / 8];
    *byte = (uint8_t)(*byte << 1 | source_read(source, &encoder->data));
}

static void start_subblock(secc_encoder *encoder, const secc_source *source)
{
    secc_copy(encoder->subblock.rank, encoder->next, SECC_RANK_BYTES);
    /* Above the first data bit is what is left of earlier ranks. */
    encoder->subblock.rank[SECC_FIRST_BYTE] &= 2 * SECC_FIRST_MASK - 1;
    encoder->subblock.place = 0;
    encoder->subblock.ones = 0;
    encoder->to_read = SECC_DATA_BITS;
    encoder->last = source_exhausted(source, &encoder->data);
}

/* Takes the subblocks that have a 0 here off the rank and returns 1, or returns 0 if the rank is
 * that of one of them. */
static uint8_t subtract_count(secc_subblock *subblock)
{
    const uint8_t *count = count_with_zero(subblock->place, subblock->place - subblock->ones);
    uint8_t bytes = count_bytes(subblock->place);
    uint8_t rest[SECC_RANK_BYTES];
    uint8_t borrow = 0;

    for (uint8_t i = 0; i < SECC_RANK_BYTES; i++) {
        int16_t difference = subblock->rank[i] - borrow;

        if (i < bytes)
            difference -= SECC_FLASH_BYTE(count + i);
        rest[i] = (uint8_t)difference;
        borrow = difference < 0;
    }
    if (borrow)
        return 0;
    secc_copy(subblock->rank, rest, SECC_RANK_BYTES);
    return 1;
}

static uint8_t encoder_bit(secc_encoder *encoder, const secc_source *source)
{
    secc_subblock *subblock = &encoder->subblock;
    uint8_t bit;

    if (subblock->place == SECC_WINDOW)
        start_subblock(encoder, source);
    bit = subtract_count(subblock);
    subblock->ones += bit;
    subblock->place++;
    return bit;
}

/* Returns 1 if the last bit was the body's last. */
static uint8_t encoder_done(const secc_encoder *encoder, const secc_source *source)
{
    (void)source;
    return encoder->last && encoder->subblock.place == SECC_WINDOW;
}

#endif
