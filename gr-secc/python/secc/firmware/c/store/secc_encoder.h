/* The encoder of the code in secc_coder.h. Part of secc_tx.c. */

#ifndef SECC_ENCODER_H
#define SECC_ENCODER_H

#include "secc_model.h"
#include "secc_source.h"

#define ONE_DATA_BIT ((uint32_t)1 << 24) /* the unit of SECC_RATE */

static void encoder_start(secc_encoder *encoder, const secc_source *source)
{
    uint32_t bytes = (uint32_t)(uint16_t)(source->end - source->checked) + SECC_CRC_BYTES;

    source_first(source, &encoder->data);
    encoder->deficit = 0;
    encoder->range = WHOLE;
    encoder->value = 0;
    encoder->to_load = RANGE_BITS;
    encoder->in_value = RANGE_BITS;
    encoder->owed = 8 * bytes + 1 + SECC_SLACK;
    encoder->credit = 0;
}

/* Moves the next data bit into the value. After the end marker they are all ones. */
static void shift_in(secc_encoder *encoder, const secc_source *source)
{
    uint8_t bit = 1;

    if (!source_exhausted(source, &encoder->data))
        bit = source_read(source, &encoder->data);
    else if (encoder->in_value != 0)
        encoder->in_value--;
    encoder->value = encoder->value << 1 | bit;
}

/* Works ahead. It must be called before each bit of a frame but the first. */
static void encoder_prepare(secc_encoder *encoder, const secc_source *source)
{
    if (encoder->to_load != 0) {
        encoder->to_load--;
        shift_in(encoder, source);
    }
}

static uint8_t choose_bit(secc_encoder *encoder, const secc_source *source)
{
    uint32_t zero = range_of_zero(encoder->range, encoder->deficit);
    uint8_t bit = encoder->value >= zero;

    if (bit) {
        encoder->value -= zero;
        encoder->range -= zero;
    } else {
        encoder->range = zero;
    }
    for (; encoder->range <= HALF; encoder->range <<= 1)
        shift_in(encoder, source);
    return bit;
}

static uint8_t encoder_bit(secc_encoder *encoder, const secc_source *source)
{
    secc_deficit deficit = encoder->deficit;
    uint8_t bit;

    /* A body is as long as the worst data needs. Other data leaves bits over to fill the store. */
    if (encoder->in_value == 0)
        bit = deficit >= (SECC_MAY_OVERFLOW ? 1 : SECC_GAIN);
    else
        bit = choose_bit(encoder, source);
    encoder->deficit = deficit_after(deficit, bit);

    encoder->credit += SECC_RATE;
    if (encoder->credit >= ONE_DATA_BIT) {
        encoder->credit -= ONE_DATA_BIT;
        encoder->owed--;
    }
    return bit;
}

/* Returns 1 if the last bit was the body's last. */
static uint8_t encoder_done(const secc_encoder *encoder, const secc_source *source)
{
    (void)source;
    return encoder->owed == 0;
}

#endif
