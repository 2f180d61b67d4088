/* Clock recovery: a second-order phase-locked loop on the edges. Part of secc_rx.c.
 *
 * It tracks three things: where the bits start, how long they are, and by how much the front end
 * stretches the ones at the cost of the zeros. A bit is decided half a period after the edge that
 * would have ended the run before it, so that edge may be half a bit early or late.
 *
 * Ticks are scaled by a power of two, such that a nominal bit is 16,384 to 32,767 units. The loop
 * is then as precise with any timer, and needs only 16 bits.
 */

#ifndef SECC_CLOCK_H
#define SECC_CLOCK_H

#include "secc_types.h"

/* The loop averages the period over 2^gear bits: few while it looks for a sender, and many within
 * a frame, where it must count long runs. */
#define ACQUIRE_GEAR SECC_CLOCK_GEAR
#define TRACK_GEAR (ACQUIRE_GEAR < 6 ? 7 : 8)

/* Each edge corrects the stretch by 2^-shift of half its error. */
#define ACQUIRE_STRETCH_SHIFT 1
#define TRACK_STRETCH_SHIFT 4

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

/* Corrects the loop by an edge that comes now. Returns 1 if it came about where one was expected.
 *
 * Shifting a negative number right is taken to round down, as it does with every usual compiler.
 */
static uint8_t clock_follow_edge(secc_clock *clock, uint8_t tracking)
{
    uint8_t gear = tracking ? TRACK_GEAR : ACQUIRE_GEAR;
    uint8_t long_run = tracking ? 1 << (TRACK_GEAR - 2) : 1 << (ACQUIRE_GEAR - 2);
    int16_t half_bit = (int16_t)(clock->period / 2);
    int16_t late = (int16_t)((int32_t)half_bit - clock->due);
    int16_t step = late;
    int16_t stretch = clock->stretch;
    uint8_t plausible = 1;
    int16_t due;

    /* After a short run the error is mostly jitter, so go halfway. After a long one it is drift. */
    if (clock->run < long_run) {
        plausible = clock->run != 0 && within(late, clock->period / 2 - clock->period / 16);
        step >>= 1;
        stretch += step >> (tracking ? TRACK_STRETCH_SHIFT : ACQUIRE_STRETCH_SHIFT);
    }
    /* The drift of a still longer run would overcorrect the period. */
    if (clock->run / 4 < long_run)
        clock->period += (uint16_t)(step >> gear);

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
