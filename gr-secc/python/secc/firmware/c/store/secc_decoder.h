/* The decoder of the code in secc_coder.h. Part of secc_rx.c.
 *
 * The data is the range's lower end. Its bytes leave the coder one by one, and the sink holds those
 * that a carry can still reach: the last that is not all ones, and any after it.
 *
 * `low` keeps the latest data bit above its 31. So when the CRC's last byte leaves, that bit is the
 * end marker, and no carry can follow.
 */

#ifndef SECC_DECODER_H
#define SECC_DECODER_H

#include "secc_body.h"
#include "secc_model.h"
#include "secc_sink.h"

/* `out` is a 1, a place for a carry, and then the data bits of a byte that is not yet whole. */
#define OUT_EMPTY 0x002
#define OUT_CARRY 0x100
#define OUT_WHOLE 0x200

static SECC_INLINE void decoder_start(secc_body *body)
{
    body->decoder.deficit = 0;
    body->decoder.range = WHOLE;
    body->decoder.low = 0;
    body->decoder.out = OUT_EMPTY / 2; /* the first bit to leave `low` is no data, but a 0 */
    body->wanted = 8;
}

static SECC_NOINLINE body_state take_byte(secc_sink *sink, uint16_t out)
{
    uint8_t carry = (out & OUT_CARRY) != 0;
    uint8_t *final = out == (OUT_WHOLE | UINT8_MAX) ? sink->checked : sink->next;
    body_state state = BODY_GOES_ON;

    SECC_BASE_REGISTER(sink);
    sink_hold(sink, (uint8_t)out);
    while (state == BODY_GOES_ON) {
        if (sink->checked == final) {
            if (!sink_is_full(sink))
                break;
            carry = 0;
        }
        state = sink_commit(sink, (uint8_t)(*sink->checked + carry));
    }
    return state;
}

/* A body has at least as many bits left as its data has. So a chunk cannot reach beyond the frame
 * until the CRC's last byte, for which the bits are taken one at a time. */
static SECC_INLINE uint8_t is_near_end(const secc_sink *sink)
{
    return sink->next == sink->trailer + SECC_CRC_BYTES - 1;
}

static SECC_NOINLINE body_state decoder_take(secc_body *body)
{
    secc_decoder now;
    uint8_t bits, count = 8;

    SECC_BASE_REGISTER(body);
    now.deficit = body->decoder.deficit;
    now.range = body->decoder.range;
    now.low = body->decoder.low;
    now.out = body->decoder.out;
    bits = body->chunk;
    if (is_near_end(&body->sink)) {
        bits = bits & 1 ? 0x80 : 0;
        count = 1;
    }
    do {
        uint32_t zero = range_of_zero(now.range, now.deficit);

        if (bits & 0x80) {
            now.deficit = deficit_after(now.deficit, 1);
            now.range -= zero;
            now.low += zero;
            if (now.low < zero)
                now.out++;
        } else {
            now.deficit = deficit_after(now.deficit, 0);
            now.range = zero;
        }
        while (now.range <= HALF) {
            now.out <<= 1;
            if (now.low & WHOLE)
                now.out++;
            now.low <<= 1;
            now.range <<= 1;
            if (now.out & OUT_WHOLE) {
                /* An illegal bit leaves no range, and so gets here before the next bit is read. */
                body_state state = now.range != 0 ? take_byte(&body->sink, now.out) : BODY_BAD;

                if (state != BODY_GOES_ON)
                    return state;
                now.out = OUT_EMPTY;
            }
        }
        bits <<= 1;
    } while (--count != 0);

    SECC_BASE_REGISTER(body);
    body->decoder.deficit = now.deficit;
    body->decoder.range = now.range;
    body->decoder.low = now.low;
    body->decoder.out = now.out;
    body->wanted = is_near_end(&body->sink) ? 1 : 8;
    return BODY_GOES_ON;
}

#endif
