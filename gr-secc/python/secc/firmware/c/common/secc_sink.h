/* Where decoded bytes go: whitening, the user's buffer and the CRC. Part of secc_rx.c.
 *
 * A decoder commits each byte once it is final. Until then it may hold bytes in the buffer. Both
 * cursors step from the payload's last byte to the trailer, and stop at the trailer's end, so no
 * input can take them outside the two.
 */

#ifndef SECC_SINK_H
#define SECC_SINK_H

#include "secc_crc.h"
#include "secc_types.h"

/* What a decoder says after each chunk. */
enum { BODY_GOES_ON, BODY_BAD, BODY_GOOD };
typedef uint8_t body_state;

/* Starts a payload of `size` bytes. It must be at least 1, and fit the buffer. */
static void sink_open(secc_sink *sink, uint16_t size)
{
    sink->end = sink->buffer + size;
    sink->checked = sink->buffer;
    sink->next = sink->buffer;
    sink->whitening = SECC_WHITENING_START;
    sink->crc = SECC_CRC_START;
#ifdef SECC_WINDOW
    sink->loose_count = 0;
#endif
}

static SECC_INLINE uint8_t in_trailer(const secc_sink *sink, const uint8_t *byte)
{
    return (uintptr_t)byte - (uintptr_t)sink->trailer <= SECC_CRC_BYTES;
}

/* Returns the number of the payload's bytes that are not final yet. */
static uint16_t sink_owed(const secc_sink *sink)
{
    return in_trailer(sink, sink->checked) ? 0 : (uint16_t)(sink->end - sink->checked);
}

static SECC_INLINE uint8_t sink_is_full(const secc_sink *sink)
{
    return sink->next == sink->trailer + SECC_CRC_BYTES;
}

/* Keeps a byte that may yet change. The oldest of them is at `checked`. */
static SECC_INLINE void sink_hold(secc_sink *sink, uint8_t byte)
{
    uint8_t *next = sink->next;

    if (sink_is_full(sink))
        return;
    *next++ = byte;
    sink->next = next == sink->end ? sink->trailer : next;
}

/* Takes the next byte, still whitened, as final. After any verdict it must not be called again. */
static SECC_NOINLINE body_state sink_commit(secc_sink *sink, uint8_t byte)
{
    uint8_t *place;

    SECC_BASE_REGISTER(sink);
    byte ^= secc_whitening_next(&sink->whitening);
    place = sink->checked;
    if (in_trailer(sink, place)) {
        if ((uint8_t)~byte != (uint8_t)(sink->crc >> 24))
            return BODY_BAD;
        sink->checked = ++place;
        sink->crc <<= 8;
        return place == sink->trailer + SECC_CRC_BYTES ? BODY_GOOD : BODY_GOES_ON;
    }
    *place++ = byte;
    sink->checked = place == sink->end ? sink->trailer : place;
    secc_crc_update(&sink->crc, byte);
    return BODY_GOES_ON;
}

#ifdef SECC_WINDOW
/* Takes a number of up to 8 bits as final, for a decoder that holds nothing. */
static SECC_INLINE body_state sink_commit_bits(secc_sink *sink, uint8_t number, uint8_t count)
{
    uint16_t bits = (uint16_t)((uint16_t)sink->loose_bits << count | number);
    uint8_t total = sink->loose_count + count;

    sink->loose_bits = (uint8_t)bits;
    sink->loose_count = total % 8;
    return total < 8 ? BODY_GOES_ON : sink_commit(sink, (uint8_t)(bits >> total % 8));
}
#endif

#endif
