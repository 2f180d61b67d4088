/* The decoder of the code in secc_coder.h. Part of secc_rx.c. */

#ifndef SECC_DECODER_H
#define SECC_DECODER_H

#include "secc_counts.h"
#include "secc_sink.h"

/* Starts a subblock. */
static void decoder_start(secc_decoder *decoder, const secc_sink *sink)
{
    (void)sink;
    *decoder = (secc_decoder){.place = 0};
}

static void add_count(secc_decoder *decoder)
{
    const uint8_t *count = count_with_zero(decoder);
    uint8_t bytes = count_bytes(decoder);
    uint16_t sum = 0;

    for (uint8_t i = 0; i < SECC_RANK_BYTES && (i < bytes || sum != 0); i++) {
        sum += decoder->rank[i];
        if (i < bytes)
            sum += SECC_FLASH_BYTE(count + i);
        decoder->rank[i] = (uint8_t)sum;
        sum >>= 8;
    }
}

static void put_rank(const secc_decoder *decoder, secc_sink *sink)
{
    uint8_t mask = SECC_FIRST_MASK;

    for (uint8_t i = SECC_FIRST_BYTE + 1; i != 0; i--, mask = 0x80) {
        for (; mask != 0; mask >>= 1)
            sink_put(sink, (decoder->rank[i - 1] & mask) != 0);
    }
}

static body_state decoder_take(secc_decoder *decoder, secc_sink *sink, uint8_t bit)
{
    if (bit) {
        if (decoder->ones == SECC_MAX_ONES)
            return BODY_BAD;
        add_count(decoder);
        decoder->ones++;
    } else if (decoder->place - decoder->ones == SECC_WINDOW - SECC_MIN_ONES) {
        return BODY_BAD;
    }
    if (++decoder->place != SECC_WINDOW)
        return BODY_GOES_ON;

    put_rank(decoder, sink);
    decoder_start(decoder, sink);
    return sink_commit(sink, sink->next.byte);
}

#endif
