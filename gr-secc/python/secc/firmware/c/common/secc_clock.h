/* Clock recovery: a second-order phase-locked loop on the edges. Part of secc_rx.c.
 *
 * It tracks three things: where the bits start, how long they are, and by how much the front end
 * stretches the ones at the cost of the zeros. A bit is decided half a period after the edge that
 * would have ended the run before it, so that edge may be half a bit early or late.
 *
 * Ticks are scaled by a whole number, such that a nominal bit is 4,096 to 8,191 units. The loop is
 * then as precise with any timer, and 16 bits hold most runs. It relies on two's complement, and on
 * a right shift that keeps the sign, as every usual compiler has them.
 */

#ifndef SECC_CLOCK_H
#define SECC_CLOCK_H

#include "secc_types.h"

#define SHORTEST_NOMINAL 4096U

/* Up to this, 16 bits hold a run of 11 bits, and two more for a phase, a stretch and a glitch. */
#define BEST_NOMINAL (UINT16_MAX / 13)

/* The bits over which the loop averages the period, less one. They are few while it looks for a
 * sender, and many in a body, where it must count long runs. */
#define HUNT_SPAN ((1 << SECC_CLOCK_GEAR) - 1)
#if HUNT_SPAN < 63
#define HEADER_SPAN 63
#define BODY_SPAN 127
#else /* edges are so rare that it takes longer to average their jitter */
#define HEADER_SPAN 255
#define BODY_SPAN 255
#endif

/* The step by which the stretch follows an edge in a body: 0.4% of a bit at the most. */
#define STRETCH_STEP 16

/* Forgets what was measured, and takes the present moment for the start of a bit. */
static SECC_INLINE void clock_restart(secc_clock *clock)
{
    clock->period = clock->nominal;
    clock->phase = clock->nominal / 2;
    clock->stretch = 0;
}

/* Starts a clock that is all zeros. */
static void clock_init(secc_clock *clock, uint16_t ticks_per_bit)
{
    uint16_t step = ticks_per_bit != 0 ? ticks_per_bit : 1;
    uint16_t nominal = step;
    uint16_t longest = 0;
    uint16_t scale = 1;

    while (nominal < BEST_NOMINAL) {
        if (nominal >= SHORTEST_NOMINAL && nominal + step > BEST_NOMINAL)
            break;
        nominal += step;
        scale++;
        SECC_OPAQUE(scale);
    }
    if (nominal < 2 * SHORTEST_NOMINAL) {
        for (uint16_t room = UINT16_MAX - nominal; room >= 2 * nominal; room -= nominal) {
            longest += step;
            SECC_OPAQUE(longest);
        }
    }
    for (; nominal >= 2 * SHORTEST_NOMINAL; nominal /= 2)
        scale *= 2;
    clock->longest = longest;
    clock->scale = scale;
    clock->nominal = nominal;
    clock_restart(clock);
}

static SECC_INLINE uint8_t high_byte(uint16_t time)
{
    uint8_t byte = (uint8_t)(time >> 8);

    SECC_OPAQUE(byte); /* or it is compared in 16 bits all the same */
    return byte;
}

/* Returns 1 if the time is from -256 limit to 256 limit. */
static SECC_INLINE uint8_t roughly_within(int16_t time, uint8_t limit)
{
    return (uint8_t)(high_byte((uint16_t)time) + limit) < (uint8_t)(2 * limit);
}

/* Returns how late an edge is that comes now. */
static SECC_INLINE int16_t clock_lateness(const secc_clock *clock)
{
    return (int16_t)(clock->phase - clock->period / 2);
}

/* Lets the time that is held pass, and returns the number of bits that are decided in it. */
static SECC_INLINE uint8_t clock_count(secc_clock *clock)
{
    uint16_t phase = clock->phase + clock->held;
    uint8_t bits = 0;

    for (; phase >= clock->period; phase -= clock->period) {
        bits++;
        SECC_OPAQUE(bits);
    }
    clock->phase = phase;
    clock->held = 0;
    clock->run += bits;
    if (clock->run < bits)
        clock->run = UINT8_MAX;
    return bits;
}

#if SECC_SPARSE_HEAD
/* Corrects the period, given that each long run of the head was counted `excess` bits too long. */
static void clock_rescale(secc_clock *clock, int8_t excess)
{
    const int8_t most = SECC_LONG_RUN_SPACING / 8 + 1;
    const uint16_t reciprocal = 0x10000 / SECC_LONG_RUN_SPACING;
    uint16_t share = (uint16_t)(secc_wide_product(clock->period, reciprocal) >> 16);

    if (excess >= -most && excess <= most)
        clock->period += secc_product((uint16_t)excess, share);
}
#endif

/* Returns what spread_drift takes for an edge that is late after a short run. */
static SECC_INLINE int16_t drift_of(int late, uint8_t span)
{
    return (int16_t)(span == UINT8_MAX ? late >> 1 : late * (128 / (span + 1)));
}

/* Adds a 256th of the drift to the period, and keeps the remainder for the next time. */
static SECC_INLINE void spread_drift(secc_clock *clock, int16_t drift)
{
    uint16_t sum = (uint16_t)drift + clock->residue;

    clock->residue = (uint8_t)sum;
    clock->period += (uint16_t)(int8_t)(sum >> 8);
}

/* After a long run an edge's error is drift. After a short one it is mostly jitter. */
static SECC_INLINE uint8_t follows_short_run(const secc_clock *clock, uint8_t span)
{
    return clock->run <= span / 4;
}

/* Returns 1 if an edge that comes now is about halfway between two bits' starts. */
static SECC_INLINE uint8_t clock_is_rough(const secc_clock *clock, uint8_t span)
{
    uint8_t limit = (uint8_t)(high_byte(clock->period) - 2);

    if (!follows_short_run(clock, span))
        return 0;
    return clock->run == 0 || (uint8_t)(high_byte(clock->phase) - 1) > limit;
}

/* No sender is an eighth off, and no front end takes half a bit: that has been noise. */
static SECC_INLINE uint8_t clock_is_lost(const secc_clock *clock)
{
    uint8_t half = high_byte(clock->nominal) / 2;

    return !roughly_within((int16_t)(clock->period - clock->nominal), (uint8_t)(half + 3) / 4) ||
           !roughly_within((int16_t)clock->stretch, half);
}

/* Corrects the loop by an edge that comes now. */
static SECC_INLINE void clock_follow_edge(secc_clock *clock, uint8_t span)
{
    int16_t step = clock_lateness(clock); /* by which the bits' starts are moved */
    uint16_t stretch = clock->level ? clock->stretch : -clock->stretch; /* of this run */

    /* The starts take half of jitter, and the stretch a quarter in the hunt, else a small step. */
    if (follows_short_run(clock, span)) {
        step >>= 1;
        if (span == HUNT_SPAN)
            stretch += (uint16_t)(step >> 1);
        else
            stretch += (uint16_t)(step < 0 ? -STRETCH_STEP : STRETCH_STEP);
    }
    clock->phase += (uint16_t)(stretch - (uint16_t)step);
    clock->stretch = clock->level ? stretch : -stretch;
    SECC_FREE_REGISTERS();

    /* The drift of a run beyond the span would overcorrect the period. */
    if (clock->run >= span)
        return;
    if (span == HUNT_SPAN)
        clock->period += (uint16_t)(step >> SECC_CLOCK_GEAR);
    else
        spread_drift(clock, span == BODY_SPAN ? drift_of(2 * step, BODY_SPAN)
                                              : drift_of(2 * step, HEADER_SPAN));
}

#endif
