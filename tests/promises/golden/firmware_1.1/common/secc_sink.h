/* Where decoded bits go: whitening, the user's buffer and the CRC. Part of secc_rx.c.
 *
 * Every write goes through a cursor. That steps from the payload's last byte to the trailer, and
 * stays on the trailer's last byte for good, so no input can take it outside the two.
 */

#ifndef SECC_SINK_H
#define SECC_SINK_H

#include <stddef.h>

#include "secc_types.h"

#define OVERRUN SECC_CRC_BYTES /* the place in the trailer for all that follows the CRC */

/* What a decoder says after each bit. */
enum { BODY_GOES_ON, BODY_BAD, BODY_GOOD };
typedef uint8_t body_state;

/* Starts a payload of `size` bytes. It must be at least 1, and fit the buffer. */
static void sink_open(secc_sink *sink, uint16_t size)
{
    sink->end = sink->buffer + size;
    sink->checked = sink->buffer;
    sink->next.byte = sink->buffer;
    sink->next.mask = 0x80;
    sink->whitening = SECC_WHITENING_START;
    sink->crc = SECC_CRC_START;
}

static uint8_t *sink_byte_after(secc_sink *sink, uint8_t *byte)
{
    if (byte == &sink->trailer[OVERRUN])
        return byte;
    return ++byte == sink->end ? sink->trailer : byte;
}

static void sink_advance(secc_sink *sink, secc_cursor *cursor)
{
    cursor->mask >>= 1;
    if (cursor->mask == 0) {
        cursor->mask = 0x80;
        cursor->byte = sink_byte_after(sink, cursor->byte);
    }
}

/* Adds a bit, still whitened. A decoder may change it until it is committed. */
static void sink_put(secc_sink *sink, uint8_t bit)
{
    if (bit)
        *sink->next.byte |= sink->next.mask;
    else
        *sink->next.byte &= (uint8_t)~sink->next.mask;
    sink_advance(sink, &sink->next);
}

static SECC_NOINLINE body_state sink_judge(secc_sink *sink)
{
    for (uint8_t i = 0; i < SECC_CRC_BYTES; i++) {
        uint8_t sent = sink->trailer[i] ^ secc_whitening_next(&sink->whitening);

        if ((uint8_t)~sent != (uint8_t)(sink->crc >> 24))
            return BODY_BAD;
        sink->crc <<= 8;
    }
    return BODY_GOOD;
}

/* Takes the bytes before `limit` as final, and judges the packet once they include its CRC. */
static SECC_NOINLINE body_state sink_commit(secc_sink *sink, const uint8_t *limit)
{
    while (sink->checked != sink->end && sink->checked != limit) {
        uint8_t whitening = secc_whitening_next(&sink->whitening);

        sink->crc = secc_crc_update(sink->crc, *sink->checked++ ^= whitening);
    }
    return limit == &sink->trailer[OVERRUN] ? sink_judge(sink) : BODY_GOES_ON;
}

#endif
