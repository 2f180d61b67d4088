/* From runs of bits to packets: the hunt for a sync word, the header, and the body's chunks. Part
 * of secc_rx.c.
 *
 * The hunt goes on while a body is read, so that a frame that was cut short does not cost the next.
 */

#ifndef SECC_RUNS_H
#define SECC_RUNS_H

#include "secc_clock.h"
#include "secc_decoder.h"
#include "secc_rx.h"
#include "secc_sink.h"
#include "secc_table.h"

/* rx->gate says which of secc_rx.c's shortcuts the next edge may take. A frame's is open to a time
 * whose high byte is above the gate, which no glitch is. So one comparison checks for both. */
enum { GATE_FRAME = 8, GATE_FILLER = UINT8_MAX - 1, GATE_CLOSED = UINT8_MAX };

/* What rx->doubts adds up during a body. After a pause its sender may have stopped. An edge is
 * rough if it comes halfway between two bits' starts, and the body is given up at the fourth. */
enum { PAUSED = 1, ROUGH_EDGE = 2, TOO_ROUGH = 4 * ROUGH_EDGE };

/* The header is read in three parts of up to 16 symbols. */
#define IDENTITY_LOW_AT (SECC_SIZE_AT - 16)
#define LAST_SYNC_SYMBOL (SECC_IDENTITY_AT - 1)

#ifdef SECC_EVERY_GAP
#define HEADER_GAP_AFTER(symbol) SECC_EVERY_GAP
#else
#define HEADER_GAP_AFTER(symbol) SECC_FLASH_BYTE(&secc_header_gaps[(symbol) - LAST_SYNC_SYMBOL])
#endif

static SECC_INLINE uint8_t in_body(const secc_rx *rx)
{
    return rx->body.wanted != 0;
}

static SECC_INLINE uint8_t in_header(const secc_rx *rx)
{
    return rx->symbols != 0;
}

/* The body. */

/* Hands the chunk, which is complete, to the decoder, unless it is still part of the head. */
static SECC_NOINLINE body_state take_chunk(secc_rx *rx)
{
    SECC_BASE_REGISTER(rx);
    if (rx->countdown == 0)
        return decoder_take(&rx->body);
    if (--rx->countdown == 0)
        decoder_start(&rx->body);
    else
        rx->body.wanted = UINT8_MAX;
    return BODY_GOES_ON;
}

static SECC_INLINE void add_to_chunk(secc_body *body, uint8_t level, uint8_t count)
{
    uint8_t bits = body->chunk;

    do
        bits = (uint8_t)(bits << 1 | level);
    while (--count != 0);
    body->chunk = bits;
}

/* Takes bits at the pin's level. Returns the payload's size if they complete a good packet. */
static SECC_NOINLINE uint16_t take_body_bits(secc_rx *rx, uint8_t count)
{
    while (count >= rx->body.wanted) {
        body_state state;

        count -= rx->body.wanted;
        add_to_chunk(&rx->body, rx->clock.level, rx->body.wanted);
        state = take_chunk(rx);
        if (state != BODY_GOES_ON) {
            rx->body.wanted = 0;
            rx->gate = GATE_CLOSED;
            return state == BODY_GOOD ? (uint16_t)(rx->body.sink.end - rx->body.sink.buffer) : 0;
        }
    }
    if (count != 0) {
        rx->body.wanted -= count;
        add_to_chunk(&rx->body, rx->clock.level, count);
    }
    return 0;
}

/* The header. Its own check symbols are skipped: with a wrong size the packet fails its CRC. */

static SECC_INLINE uint16_t leave_header(secc_rx *rx)
{
    rx->symbols = 0;
    rx->gate = GATE_CLOSED;
    return 0;
}

/* `passed` bits have come since the size ended. */
static SECC_INLINE uint16_t take_size(secc_rx *rx, uint16_t size, uint8_t passed)
{
    enum { SKIPPED = SECC_BODY_START - SECC_SIZE_END };

    if (size == 0 || size > rx->capacity)
        return 0;
    /* A frame that fits in the rest of an unbroken one is only that one's data. */
    if (in_body(rx) && !(rx->doubts & PAUSED) && size < sink_owed(&rx->body.sink))
        return 0;
    sink_open(&rx->body.sink, size);
    rx->countdown = (SKIPPED - 1) / UINT8_MAX + 1;
    rx->body.wanted = (SKIPPED - 1) % UINT8_MAX + 1;
    rx->doubts = 0;
    return take_body_bits(rx, passed);
}

/* A frame with error correction has the same body. The parity after it is passed over. */
static SECC_INLINE uint8_t is_our_identity(uint8_t high, uint16_t low)
{
    if (high == SECC_FEC_IDENTITY >> 16)
        return (uint16_t)(low & ~SECC_FEC_RATE_MASK) == (uint16_t)SECC_FEC_IDENTITY;
    return high == SECC_IDENTITY >> 16 && low == (uint16_t)SECC_IDENTITY;
}

/* Takes the last `count` bits of the run so far. A run can hold the end of one symbol at most. */
static SECC_NOINLINE uint16_t take_header_bits(secc_rx *rx, uint8_t count)
{
    uint8_t wait;

    SECC_BASE_REGISTER(rx);
    wait = rx->wait;
    if (wait == 0 && count != 0 && count == rx->clock.run) {
        uint16_t field = (uint16_t)(rx->heard[0] << 1 | (rx->clock.level ^ 1));
        uint8_t symbols = rx->symbols;

        wait = (uint8_t)(HEADER_GAP_AFTER(symbols) + 2);
        rx->symbols = ++symbols;
        if (symbols == IDENTITY_LOW_AT) {
            rx->heard[1] = field;
        } else if (symbols == SECC_SIZE_AT) {
            if (!is_our_identity((uint8_t)rx->heard[1], field))
                return leave_header(rx);
        } else if (symbols == SECC_CHECKS_AT) {
            leave_header(rx);
            return take_size(rx, field, (uint8_t)(count - 1));
        }
        rx->heard[0] = field;
    }
    if (count > wait) /* no edge within a symbol */
        return leave_header(rx);
    rx->wait = (uint8_t)(wait - count);
    return 0;
}

/* The hunt. */

/* Returns 1 if no opening has a run as long as this one, even by a clock that is 6% off. */
static SECC_INLINE uint8_t too_long_for_opening(const secc_clock *clock)
{
    uint8_t most = clock->level ? SECC_MOST_ONES + SECC_MOST_ONES / 16
                                : SECC_MOST_ZEROS + SECC_MOST_ZEROS / 16;

    return clock->run > most;
}

/* Notes two bits of the length of the run that has just ended, which was at `level`. */
static SECC_INLINE void note_run(secc_rx *rx, uint8_t level)
{
    uint8_t run = rx->clock.run;

#if SECC_SPARSE_HEAD
    /* With so few edges the loop can settle on a period that counts every long run a bit or two
     * wrong. Their differences are right all the same, and the sync word then tells the error. */
    if (run >= SECC_LONG_RUN) {
        run -= rx->long_run;
        rx->long_run = rx->clock.run;
    }
#endif
    rx->heard[level] = (uint16_t)(rx->heard[level] << 2 | (run & 3));
}

/* Starts the header if this edge is in the middle of the sync word's last symbol, a 0. */
static SECC_INLINE void hunt(secc_rx *rx)
{
    if (rx->clock.level) {
        note_run(rx, 1);
        return;
    }
    note_run(rx, 0);
    if (rx->heard[0] != SECC_SYNC_ZEROS || rx->heard[1] != SECC_SYNC_ONES)
        return;
#if SECC_SPARSE_HEAD
    if (!in_body(rx))
        clock_rescale(&rx->clock, (int8_t)(rx->long_run - SECC_SYNC_LONG_RUN));
#endif
    rx->heard[0] = rx->heard[1] = 0;
    rx->symbols = LAST_SYNC_SYMBOL;
    rx->wait = 0;
}

#endif
