/* The receiver. See secc_rx.h for its use, and gr-secc's docs/frame.md for the format.
 *
 *   edges -> clock -> runs -> hunt for the sync word
 *                  -> bits -> header
 *                          -> decoder -> sink
 *
 * The hunt goes on while a body is read, so that a frame that was cut short does not cost the next.
 */

#include "secc_rx.h"

#include "secc_clock.h"
#include "secc_decoder.h"
#include "secc_sink.h"
#include "secc_table.h"

/* So many zeros in a row hardly ever occur in whitened data. */
#define PAUSE_BITS 24

/* A body is given up when more than one edge in nine is badly timed for a while. */
#define ROUGH_EDGE 8
#define TOO_ROUGH 32

/* Returns 1 if no opening has a run as long as this one, even by a clock that is 6% off. */
static uint8_t too_long_for_opening(const secc_clock *clock)
{
    if (clock->level)
        return clock->run > SECC_MOST_ONES + SECC_MOST_ONES / 16;
    return clock->run > SECC_MOST_ZEROS + SECC_MOST_ZEROS / 16;
}

/* Looks for the sync word's last 16 runs, by two bits of each one's length. */
static void hunt(secc_rx *rx)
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
    rx->heard = rx->heard << 2 | (run & 3);
    if (rx->heard != SECC_SYNC_RUNS)
        return;
#if SECC_SPARSE_HEAD
    if (rx->sink.end == NULL)
        clock_rescale(&rx->clock, (int8_t)(rx->long_run - SECC_SYNC_LONG_RUN));
#endif
    /* This edge is in the middle of the sync word's last symbol, a 0. */
    rx->heard = 0;
    rx->symbols = SECC_IDENTITY_AT - 1;
    rx->wait = 0;
}

static SECC_NOINLINE void take_edge(secc_rx *rx)
{
    uint8_t span = rx->sink.end != NULL ? BODY_SPAN : rx->symbols != 0 ? HEADER_SPAN : HUNT_SPAN;
    uint8_t on_time = clock_follow_edge(&rx->clock, span);

    if (span == HUNT_SPAN) {
        /* This cannot be a head: meet the next one with nothing learnt from noise. */
        if (!on_time || too_long_for_opening(&rx->clock))
            clock_restart(&rx->clock);
    } else if (on_time) {
        if (rx->roughness != 0)
            rx->roughness--;
    } else if ((rx->roughness += ROUGH_EDGE) > TOO_ROUGH) {
        rx->roughness = 0;
        rx->sink.end = NULL;
    }
    if (rx->symbols == 0)
        hunt(rx);
    rx->clock.level ^= 1;
    rx->clock.run = 0;
}

static void take_size(secc_rx *rx, uint16_t size)
{
    secc_sink *sink = &rx->sink;

    if (size == 0 || size > rx->capacity)
        return;
    /* A frame that fits in the rest of an unbroken one is only that one's data. */
    if (sink->end != NULL && !rx->paused && size < (uint16_t)(sink->end - sink->checked))
        return;
    sink_open(sink, size);
    decoder_start(&rx->decoder, sink);
    rx->skip = SECC_BODY_START - SECC_SIZE_END;
    rx->roughness = 0;
    rx->paused = 0;
}

/* The header's own check symbols are skipped: with a wrong size the packet fails its CRC. */
static SECC_NOINLINE void take_header_bit(secc_rx *rx)
{
    if (rx->wait != 0) {
        rx->wait--;
        return;
    }
    if (rx->clock.run != 1) { /* no edge within the symbol */
        rx->symbols = 0;
        return;
    }
    rx->wait = SECC_GAP_AFTER(rx->symbols) + 1;
    rx->heard = rx->heard << 1 | (rx->clock.level ^ 1);
    rx->symbols++;

    if (rx->symbols == SECC_CHECKS_AT) {
        rx->symbols = 0;
        take_size(rx, (uint16_t)rx->heard);
    } else if (rx->symbols == SECC_SIZE_AT) {
        /* A frame with error correction has the same body. The parity after it is passed over. */
        if (rx->heard != SECC_IDENTITY && (rx->heard & ~SECC_FEC_RATE_MASK) != SECC_FEC_IDENTITY)
            rx->symbols = 0;
    }
}

/* Returns the payload's size if this bit completes a good packet, and else 0. */
static SECC_NOINLINE uint16_t take_body_bit(secc_rx *rx)
{
    secc_sink *sink = &rx->sink;
    body_state state;
    uint16_t size;

    if (rx->clock.run == PAUSE_BITS && rx->clock.level == 0)
        rx->paused = 1;
    if (rx->skip != 0) {
        rx->skip--;
        return 0;
    }

    state = decoder_take(&rx->decoder, sink, rx->clock.level);
    if (state == BODY_GOES_ON)
        return 0;
    size = (uint16_t)(sink->end - sink->buffer);
    sink->end = NULL;
    return state == BODY_GOOD ? size : 0;
}

void secc_rx_init(secc_rx *rx, uint8_t *buffer, uint16_t size, uint16_t ticks_per_bit)
{
    *rx = (secc_rx){.sink.buffer = buffer, .capacity = size};
    clock_init(&rx->clock, ticks_per_bit);
}

uint16_t secc_rx_run(secc_rx *rx, uint8_t level, uint16_t ticks)
{
    secc_clock *clock = &rx->clock;
    uint32_t time = (uint32_t)ticks * clock->scale / 2 + clock->held;
    uint16_t received = 0;

    if (level != 0)
        level = 1;

    /* An edge counts once the new level has outlasted a quarter of a bit. Less is a glitch. */
    if (level != clock->level) {
        if (time <= clock->nominal / 4) {
            clock->held = (uint16_t)time;
            return 0;
        }
        take_edge(rx);
    }
    clock->held = 0;

    while (time >= clock->due) {
        if (rx->sink.end == NULL && rx->symbols == 0 && too_long_for_opening(clock))
            return received; /* nothing to count until the next edge */
        time -= clock->due;
        clock->due = clock->period;
        if (clock->run != UINT8_MAX)
            clock->run++;
        if (rx->sink.end != NULL)
            received |= take_body_bit(rx);
        if (rx->symbols != 0)
            take_header_bit(rx);
    }
    clock->due -= (uint16_t)time;
    return received;
}
