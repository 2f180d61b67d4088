/* The decoder of the code in secc_coder.h. Part of secc_rx.c.
 *
 * Its work follows the rarer bit. If that is the 0, it ranks the subblock from the top: each 0 adds
 * the legal subblocks that have a 1 there. The sum starts at minus the number of legal subblocks,
 * so that inverting it gives the rank.
 */

#ifndef SECC_DECODER_H
#define SECC_DECODER_H

#include "secc_body.h"
#include "secc_counts.h"
#include "secc_sink.h"

#if SECC_RARE_BIT
#define MOST_RARE SECC_MAX_ONES
#define MOST_COMMON (SECC_WINDOW - SECC_MIN_ONES)
#define INVERSION 0x00
#else
#define MOST_RARE (SECC_WINDOW - SECC_MIN_ONES)
#define MOST_COMMON SECC_MAX_ONES
#define INVERSION 0xFF
#endif

/* The first chunk of a subblock is the short one. */
#define FIRST_CHUNK ((SECC_WINDOW - 1) % 8 + 1)

/* Starts a subblock. */
static void decoder_start(secc_body *body)
{
    for (uint8_t i = 0; i < SECC_RANK_BYTES; i++) {
        SECC_OPAQUE(i); /* or this becomes a call of memcpy */
        body->decoder.sum[i] = SECC_FLASH_BYTE(&secc_first_sum[i]);
    }
    body->decoder.place = 0;
    body->decoder.rare = 0;
    body->wanted = FIRST_CHUNK;
}

static SECC_INLINE void add_count(uint8_t *sum, uint8_t place, uint8_t rare)
{
    /* The ways to go on with a 1 are those to go on with a 0 after one zero fewer. */
    uint8_t zeros = (uint8_t)(SECC_RARE_BIT ? place - rare : rare - 1);
    const uint8_t *count = count_with_zero(place, zeros);
    const uint8_t *end = sum + SECC_RANK_BYTES;
    uint8_t bytes = count_bytes(place);
    uint8_t carry = 0;

    do {
        uint16_t total = (uint16_t)(*sum + carry + SECC_FLASH_BYTE(count++));

        *sum++ = (uint8_t)total;
        carry = (uint8_t)(total >> 8);
    } while (--bytes != 0);
    while (carry != 0 && sum != end)
        carry = ++*sum++ == 0;
}

static SECC_NOINLINE body_state end_subblock(secc_body *body)
{
    const uint8_t *byte = &body->decoder.sum[SECC_FIRST_BYTE];
    uint8_t first = (*byte ^ INVERSION) & (2 * SECC_FIRST_MASK - 1);
    body_state state = sink_commit_bits(&body->sink, first, (SECC_DATA_BITS - 1) % 8 + 1);

    while (state == BODY_GOES_ON && byte != body->decoder.sum)
        state = sink_commit_bits(&body->sink, *--byte ^ INVERSION, 8);
    decoder_start(body);
    return state;
}

static SECC_INLINE body_state decoder_take(secc_body *body)
{
    uint8_t place = body->decoder.place;
    uint8_t bits = body->chunk ^ INVERSION;

    if (FIRST_CHUNK != 8 && place == 0) {
        bits <<= 8 - FIRST_CHUNK;
        body->decoder.place = FIRST_CHUNK;
    } else {
        body->decoder.place += 8;
    }
    for (; bits != 0; bits <<= 1, place++) {
        if (!(bits & 0x80))
            continue;
        if (body->decoder.rare == MOST_RARE || (uint8_t)(place - body->decoder.rare) > MOST_COMMON)
            return BODY_BAD;
        add_count(body->decoder.sum, place, body->decoder.rare++);
    }
    if ((uint8_t)(body->decoder.place - body->decoder.rare) > MOST_COMMON)
        return BODY_BAD;
    if (body->decoder.place == SECC_WINDOW)
        return end_subblock(body);
    body->wanted = 8;
    return BODY_GOES_ON;
}

#endif
