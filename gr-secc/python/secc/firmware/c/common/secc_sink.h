/* Where decoded bits go: whitening, the user's buffer and the CRC. Part of secc_rx.c.
 *
 * Every write goes through a cursor. That steps from the payload's last byte to the trailer, and
 * stays on the trailer's last byte for good, so no input can take it outside the two.
 */

#ifndef SECC_SINK_H
#define SECC_SINK_H

#include <stddef.h>

#include "secc_types.h"

/* What a decoder says after each bit. */
typedef enum { BODY_GOES_ON, BODY_BAD, BODY_GOOD } body_state;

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

static void sink_advance(secc_sink *sink, secc_cursor *cursor)
{
    cursor->mask >>= 1;
    if (cursor->mask != 0)
        return;
    cursor->mask = 0x80;
    if (cursor->byte != &sink->trailer[SECC_CRC_BYTES] && ++cursor->byte == sink->end)
        cursor->byte = sink->trailer;
}

static void sink_put(secc_sink *sink, uint8_t bit)
{
    if (bit != secc_whitening_next(&sink->whitening))
        *sink->next.byte |= sink->next.mask;
    else
        *sink->next.byte &= (uint8_t)~sink->next.mask;
    sink_advance(sink, &sink->next);
}

/* Takes the bits so far as final, and judges the packet once they reach the end of its CRC. */
static body_state sink_commit(secc_sink *sink)
{
    uint32_t crc;

    while (sink->checked != sink->end && sink->checked != sink->next.byte)
        sink->crc = secc_crc_update(sink->crc, *sink->checked++);
    if (sink->next.byte != &sink->trailer[SECC_CRC_BYTES])
        return BODY_GOES_ON;

    crc = ~sink->crc;
    for (uint8_t i = SECC_CRC_BYTES; i != 0; i--, crc >>= 8) {
        if (sink->trailer[i - 1] != (uint8_t)crc)
            return BODY_BAD;
    }
    return BODY_GOOD;
}

#endif
