/* Clock recovery: a second-order phase-locked loop on the edges. Part of secc_rx.c.
 *
 * It tracks three things: where the bits start, how long they are, and by how much the front end
 * stretches the ones at the cost of the zeros. A bit is decided half a period after the edge that
 * would have ended the run before it, so that edge may be half a bit early or late.
 *
 * Ticks are scaled by a power of two, such that a nominal bit is 16,384 to 32,767 units. The loop
 * is then as precise with any timer, and needs only 16 bits. It relies on two's complement, and on
 * a right shift that keeps the sign, as every usual compiler has them.
 */

#ifndef SECC_CLOCK_H
#define SECC_CLOCK_H

#include "secc_types.h"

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

/* Forgets what was measured, and takes the present moment for the start of a bit. */
static SECC_NOINLINE void clock_restart(secc_clock *clock)
{
    clock->period = clock->nominal;
    clock->due = clock->nominal / 2;
    clock->stretch = 0;
}

/* Starts a clock that is all zeros. */
static void clock_init(secc_clock *clock, uint16_t ticks_per_bit)
{
    uint16_t scale = 1;
    uint16_t two_bits = ticks_per_bit != 0 ? ticks_per_bit : 1;

    while (two_bits < 0x8000) {
        two_bits *= 2;
        scale *= 2;
    }
    clock->scale = scale;
    clock->nominal = two_bits / 2;
    clock_restart(clock);
}

/* Returns 1 if the value is from -limit to limit. */
static uint8_t within(int16_t value, uint16_t limit)
{
    return (uint16_t)((uint16_t)value + limit) <= (uint16_t)(2 * limit);
}

#if SECC_SPARSE_HEAD
/* Corrects the period, given that each long run of the head was counted `excess` bits too long. */
static void clock_rescale(secc_clock *clock, int8_t excess)
{
    if (within(excess, SECC_LONG_RUN_SPACING / 8 + 1))
        clock->period += (uint16_t)(excess * (int16_t)(clock->period / SECC_LONG_RUN_SPACING));
}
#endif

/* Adds drift / (span + 1) to the period, and keeps the remainder for the next time. */
static void spread_drift(secc_clock *clock, int16_t drift, uint8_t span)
{
    drift += clock->residue;
    clock->residue = (uint8_t)drift & span;
    for (; span != 0; span >>= 1)
        drift >>= 1;
    clock->period += (uint16_t)drift;
}

/* Corrects the loop by an edge that comes now. Returns 1 if it came about where one was due. */
static uint8_t clock_follow_edge(secc_clock *clock, uint8_t span)
{
    int16_t late = (int16_t)(clock->period / 2 - clock->due);
    int16_t step = late; /* by which the bits' starts are moved */
    int16_t stretch = clock->stretch;
    uint8_t plausible = 1;
    int16_t due;

    /* After a long run the error is drift. After a short one it is mostly jitter, so the starts
     * take half of it, and the stretch a quarter in the hunt and a thirty-second in a frame. */
    if (clock->run <= span / 4) {
        plausible = clock->run != 0 && within(late, clock->period / 2 - clock->period / 16);
        step >>= 1;
        stretch += (int16_t)(span == HUNT_SPAN ? step >> 1 : step >> 4);
    }
    /* The drift of a run beyond the span would overcorrect the period. */
    if (clock->run < span)
        spread_drift(clock, step, span);

    /* No sender is an eighth off, and no front end takes half a bit: this has been noise. */
    if (!within((int16_t)(clock->period - clock->nominal), clock->nominal / 8) ||
        !within(stretch, clock->nominal / 2)) {
        clock_restart(clock);
        return 0;
    }

    clock->stretch = -stretch;
    due = (int16_t)(clock->due + (uint16_t)step);
    clock->due = due > stretch ? (uint16_t)due - (uint16_t)stretch : 0;
    return plausible;
}

#endif
