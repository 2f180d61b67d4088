/* The encoder of the codes in secc_coder.h. Part of secc_tx.c.
 *
 * A subblock's first bit depends on all its data. So that no call has to read that at once, the
 * next subblock's step is sought two bits at a time while this one, or the head, is on air.
 */

#ifndef SECC_ENCODER_H
#define SECC_ENCODER_H

#include "secc_coder.h"
#include "secc_source.h"
#include "secc_table.h"

/* Starts on the data at which `adding` is. */
static void search_start(secc_search *search)
{
    search->inverting = search->adding;
    search->to_add = SECC_DATA_BITS;
    search->weight = 0;
    search->prefix = 0;
    search->to_invert = 0;
    search->step = 0;
}

/* Reads one more bit, unless the first step that makes the subblock legal has been found. */
static void search_on(secc_search *search, const secc_source *source)
{
    if (search->to_add != 0) {
        search->weight += source_read(source, &search->adding);
        search->to_add--;
        return;
    }
    if (search->prefix == SECC_DATA_BITS)
        return;
    if (search->to_invert == 0) {
        if ((secc_count)(search->weight - SECC_LIGHTEST_DATA) <=
            SECC_HEAVIEST_DATA - SECC_LIGHTEST_DATA)
            return;
        search->step++;
        search->to_invert = SECC_STEP_BITS;
    }
    if (source_read(source, &search->inverting))
        search->weight--;
    else
        search->weight++;
    search->prefix++;
    search->to_invert--;
}

static void encoder_start(secc_encoder *encoder, const secc_source *source)
{
    source_first(source, &encoder->data);
    source_first(source, &encoder->next.adding);
    search_start(&encoder->next);
    encoder->left = 0;
}

/* Works ahead. It must be called before each bit of a frame but the first. */
static void encoder_prepare(secc_encoder *encoder, const secc_source *source)
{
    search_on(&encoder->next, source);
    search_on(&encoder->next, source);
}

/* Returns the bit of the suffix after which `left` more follow. */
static uint8_t suffix_bit(secc_encoder *encoder, uint8_t left)
{
#if SECC_RANKED_SUFFIX
    secc_count with_zero = SECC_BINOMIAL(left, encoder->ones);

    if (encoder->step < with_zero)
        return 0;
    encoder->step -= with_zero;
    encoder->ones--;
    return 1;
#elif SECC_SUFFIX_BITS == 1
    (void)left;
    return (uint8_t)encoder->step;
#else
    if (left < SECC_SUFFIX_BITS / 2)
        return !(encoder->step >> left & 1);
    return encoder->step >> (left - SECC_SUFFIX_BITS / 2) & 1;
#endif
}

static uint8_t encoder_bit(secc_encoder *encoder, const secc_source *source)
{
    if (encoder->left == 0) {
        encoder->left = SECC_WINDOW;
        encoder->prefix = encoder->next.prefix;
        encoder->step = encoder->next.step;
        encoder->ones = SECC_SUFFIX_BITS / 2;
        search_start(&encoder->next);
    }
    if (--encoder->left < SECC_SUFFIX_BITS)
        return suffix_bit(encoder, (uint8_t)encoder->left);
    if (encoder->prefix == 0)
        return source_read(source, &encoder->data);
    encoder->prefix--;
    return source_read(source, &encoder->data) ^ 1;
}

/* Returns 1 if the last bit was the body's last. */
static uint8_t encoder_done(const secc_encoder *encoder, const secc_source *source)
{
    return encoder->left == 0 && source_exhausted(source, &encoder->data);
}

#endif
