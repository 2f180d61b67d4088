/* The receiver. See secc_rx.h for its use, and gr-secc's docs/frame.md for the format.
 *
 *   edges -> clock -> runs -> hunt for the sync word
 *                          -> header
 *                          -> chunks of up to 8 bits -> decoder -> sink
 *
 * take_any_time does all of this. Nearly every call, though, is for an edge that is on time, in a
 * frame or in filler, and two shortcuts serve those. A function that rarely needs another ends by
 * calling it, so that it need save no registers.
 */

#include "secc_rx.h"

#include "secc_clock.h"
#include "secc_runs.h"

/* So many zeros in a row hardly ever occur in whitened data. */
#define PAUSE_BITS 24

/* An edge that takes a shortcut is within so many 256 units of its time: 19% to 38% of a bit. */
#define ON_TIME 6

/* After so many edges the hunt has all but settled, and may take a frame's shortcut. */
#define SETTLING_EDGES 24

/* The general way. */

static SECC_INLINE void restart(secc_rx *rx)
{
    clock_restart(&rx->clock);
    if (SECC_QUICK_HUNT && !in_body(rx))
        rx->countdown = SETTLING_EDGES;
}

static SECC_INLINE void weigh_doubts(secc_rx *rx, uint8_t rough)
{
    if (rough && (rx->doubts += ROUGH_EDGE) >= TOO_ROUGH)
        rx->body.wanted = 0;
    if (rx->clock.run >= PAUSE_BITS && rx->clock.level == 0)
        rx->doubts |= PAUSED;
}

static SECC_INLINE void take_edge(secc_rx *rx)
{
    secc_clock *clock = &rx->clock;
    uint8_t span = in_body(rx) ? BODY_SPAN : in_header(rx) ? HEADER_SPAN : HUNT_SPAN;
    uint8_t rough = clock_is_rough(clock, span);
    /* If this cannot be a head, meet the next one with nothing learnt from noise. */
    uint8_t lost = span == HUNT_SPAN && (rough || too_long_for_opening(clock));

    if (!lost) {
        if (in_body(rx))
            weigh_doubts(rx, rough);
        else if (SECC_QUICK_HUNT && rx->countdown != 0)
            rx->countdown--;
        SECC_FREE_REGISTERS();
        clock_follow_edge(clock, span);
        SECC_FREE_REGISTERS();
    }
    if (lost || clock_is_lost(clock))
        restart(rx);
    SECC_FREE_REGISTERS();
    if (!in_header(rx))
        hunt(rx);
    clock->level ^= 1;
    clock->run = 0;
}

/* Sets the gate for the next edge, and passes on what was received. */
static SECC_NOINLINE uint16_t set_gate(secc_rx *rx, uint16_t received)
{
    uint8_t is_open;

    SECC_BASE_REGISTER(rx);
    if (in_body(rx) || in_header(rx)) {
        is_open = rx->clock.run < PAUSE_BITS && !(in_body(rx) && in_header(rx));
    } else {
#ifdef SECC_FILLER_ONES
        if (rx->heard[0] == SECC_HEARD_FILLER_ZEROS &&
            rx->heard[1] == SECC_HEARD_FILLER_ONES &&
            rx->clock.run == (rx->clock.level ? SECC_FILLER_ONES : SECC_FILLER_ZEROS)) {
            rx->gate = GATE_FILLER;
            return received;
        }
#endif
        is_open = SECC_QUICK_HUNT && rx->countdown == 0 && rx->clock.run != 0 &&
                  !too_long_for_opening(&rx->clock);
    }
    rx->gate = is_open ? GATE_FRAME : GATE_CLOSED;
    return received;
}

/* Takes the time that the clock holds, at the level that the clock has. */
static SECC_NOINLINE uint16_t take_held_time(secc_rx *rx)
{
    uint16_t received = 0;
    uint8_t count;

    SECC_BASE_REGISTER(rx);
    count = clock_count(&rx->clock);
    if (in_body(rx))
        received = take_body_bits(rx, count);
    if (in_header(rx))
        take_header_bits(rx, count);
    return set_gate(rx, received);
}

static SECC_NOINLINE uint16_t take_any_time(secc_rx *rx, uint8_t level, uint16_t time)
{
    SECC_BASE_REGISTER(rx);
    rx->clock.held += time;
    if (level != rx->clock.level) {
        /* An edge counts once the new level has outlasted a quarter of a bit. Less is a glitch. */
        if (rx->clock.held <= rx->clock.nominal / 4) {
            rx->gate = GATE_CLOSED;
            return 0;
        }
        SECC_FREE_REGISTERS();
        take_edge(rx);
    }
    return take_held_time(rx);
}

/* The shortcuts. `level` is a constant wherever they are inlined. */

/* The clock has settled on the filler and the hunt has heard nothing else, so one more of its runs
 * has nothing to tell either of them. */
static SECC_INLINE uint16_t take_filler_edge(secc_rx *rx, uint8_t level, uint16_t time)
{
#ifdef SECC_FILLER_ONES
    const uint8_t run = level ? SECC_FILLER_ONES : SECC_FILLER_ZEROS;
    secc_clock *clock = &rx->clock;
    uint16_t late = (uint16_t)(time - secc_product(clock->period, run));

    late = (uint16_t)(level ? late - clock->stretch : late + clock->stretch);
    if (roughly_within((int16_t)late, ON_TIME)) {
        clock->phase = (uint16_t)(clock->period / 2 + late);
        clock->level = level;
        if (SECC_FILLER_ONES != SECC_FILLER_ZEROS)
            clock->run = run;
        return 0;
    }
#endif
    return take_any_time(rx, level, time);
}

/* Counts a new run's bits and adds them to the chunk in one loop. */
static SECC_INLINE uint16_t take_new_run(secc_rx *rx, uint8_t level, uint16_t phase)
{
    uint16_t period = rx->clock.period;
    uint8_t chunk = rx->body.chunk;
    uint8_t count = 0;

    if ((level ? SECC_MOST_ONES : SECC_MOST_ZEROS) > 5) { /* most of its runs are long */
        for (uint16_t four = 4 * period; phase >= four; phase -= four) {
            chunk = (uint8_t)(chunk << 4 | (level ? 15 : 0));
            count += 4;
        }
    }
    for (; phase >= period; phase -= period) {
        chunk = (uint8_t)(chunk << 1 | level);
        count++;
    }
    rx->clock.phase = phase;
    rx->clock.level = level;
    rx->clock.run = count;
    if (count >= rx->body.wanted) {
        if (in_body(rx))
            return take_body_bits(rx, count);
        if (!SECC_QUICK_HUNT || in_header(rx))
            return take_header_bits(rx, count);
        return set_gate(rx, 0);
    }
    rx->body.wanted -= count;
    rx->body.chunk = chunk;
    return 0;
}

/* In a frame the loop has settled, so an edge need do only half of clock_follow_edge's work. One
 * that rises corrects the bits' starts and their length. */
static SECC_INLINE uint16_t take_frame_rise(secc_rx *rx, uint16_t time)
{
    int16_t late;

    if (rx->heard[1] == SECC_SYNC_ONES) /* this edge may end a sync word */
        return take_any_time(rx, 1, time);
    late = clock_lateness(&rx->clock);
    if (!roughly_within(late, ON_TIME))
        return take_any_time(rx, 1, time);

    time += rx->clock.phase;
    SECC_OPAQUE(time);
    SECC_FREE_REGISTERS();
    time -= rx->clock.stretch;
    SECC_OPAQUE(time);
    time -= (uint16_t)(late >> 1);
    SECC_OPAQUE(time);
    if (in_header(rx)) {
        late = drift_of(late, HEADER_SPAN);
    } else {
        late = SECC_QUICK_HUNT && !in_body(rx) ? drift_of(late, HUNT_SPAN)
                                               : drift_of(late, BODY_SPAN);
        note_run(rx, 0);
    }
    SECC_FREE_REGISTERS();
    spread_drift(&rx->clock, late);
    return take_new_run(rx, 1, time);
}

/* And one that falls corrects the stretch. */
static SECC_INLINE uint16_t take_frame_fall(secc_rx *rx, uint16_t time)
{
    uint16_t phase = rx->clock.phase;
    uint16_t stretch = rx->clock.stretch + STRETCH_STEP;

    if (phase < rx->clock.period / 2)
        stretch -= 2 * STRETCH_STEP;
    rx->clock.stretch = stretch;
    time += (uint16_t)(phase + stretch);
    SECC_OPAQUE(time);
    if (!in_header(rx))
        note_run(rx, 1);
    return take_new_run(rx, 0, time);
}

static SECC_INLINE uint16_t take_time(secc_rx *rx, uint8_t level, uint16_t time)
{
    if (level ? rx->clock.level == 0 : rx->clock.level != 0) {
        if (high_byte(time) > rx->gate)
            return level ? take_frame_rise(rx, time) : take_frame_fall(rx, time);
        if (rx->gate == GATE_FILLER)
            return take_filler_edge(rx, level, time);
    }
    return take_any_time(rx, level, time);
}

/* From ticks to the clock's units. */

/* Returns 1 if there is nothing to count until the next edge. */
static SECC_INLINE uint8_t is_idle(const secc_rx *rx)
{
    return !in_body(rx) && !in_header(rx) && too_long_for_opening(&rx->clock);
}

/* For a timer so fast that a tick is less than a unit. */
static SECC_INLINE uint16_t take_fine_ticks(secc_rx *rx, uint8_t level, uint16_t ticks)
{
    uint8_t scale = (uint8_t)rx->clock.scale;
    uint8_t spare = (uint8_t)(rx->clock.spare_ticks + (ticks & (scale - 1)));

    rx->clock.spare_ticks = spare & (scale - 1);
    for (uint8_t rest = scale; rest != 1; rest /= 2)
        ticks /= 2;
    return take_any_time(rx, level != 0, spare < scale ? ticks : ticks + 1);
}

/* Takes more ticks than can be scaled at once, a piece at a time. */
static SECC_NOINLINE uint16_t take_many_ticks(secc_rx *rx, uint8_t level, uint16_t ticks)
{
    uint16_t received = 0;

    SECC_BASE_REGISTER(rx);
    if (rx->clock.longest == 0)
        return take_fine_ticks(rx, level, ticks);
    do {
        uint16_t piece = ticks < rx->clock.longest ? ticks : rx->clock.longest;

        ticks -= piece;
        received |= secc_rx_run(rx, level, piece);
    } while (ticks != 0 && !is_idle(rx));
    return received;
}

void secc_rx_init(secc_rx *rx, uint8_t *buffer, uint16_t size, uint16_t ticks_per_bit)
{
    secc_clear(rx, sizeof *rx);
    rx->body.sink.buffer = buffer;
    rx->capacity = size;
    rx->gate = GATE_CLOSED;
    clock_init(&rx->clock, ticks_per_bit);
    rx->countdown = SETTLING_EDGES;
}

uint16_t secc_rx_run(secc_rx *rx, uint8_t level, uint16_t ticks)
{
    uint16_t time;

    SECC_BASE_REGISTER(rx);
    if (ticks > rx->clock.longest)
        return take_many_ticks(rx, level, ticks);
    time = secc_product(ticks, rx->clock.scale);
    if (level != 0)
        return take_time(rx, 1, time);
    return take_time(rx, 0, time);
}
