/* The receiver: the times between a pin's edges in, verified packets out.
 *
 * Compile secc_rx.c with the headers beside it. It uses no heap, no floating point and no global
 * state. Do not copy a secc_rx, and call the functions for one of them from one context only.
 */

#ifndef SECC_RX_H
#define SECC_RX_H

#include <stdint.h>

#include "secc_body.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The members are private. They are declared here so that a receiver needs no heap. */
typedef struct {
    secc_body body;
    secc_clock clock;
    uint16_t capacity; /* of the buffer */
    uint16_t heard[2]; /* in the hunt the last runs of zeros and of ones, then the header */
    uint8_t gate;      /* which shortcut the next edge may take */
    uint8_t symbols;   /* of the head so far; 0 while hunting */
    uint8_t wait;      /* bits before the next of them ends */
    uint8_t countdown; /* chunks before the body starts; in the hunt, edges before it has settled */
    uint8_t doubts;    /* whether the body is still being sent */
#if SECC_SPARSE_HEAD
    uint8_t long_run; /* the bits counted in the last long run */
#endif
} secc_rx;

/* Starts listening. Packets of more than `size` bytes are ignored.
 *
 * `ticks_per_bit` is the nominal length of a bit, in the unit of your timer. Any value from 8 up
 * works; 32 or more leaves the most room for jitter.
 */
void secc_rx_init(secc_rx *rx, uint8_t *buffer, uint16_t size, uint16_t ticks_per_bit);

/* The pin has been at `level` for `ticks` more. Call it at each edge, and on a timeout: a frame
 * need not end in an edge. `level` is 0 while the carrier is off, and anything else while it is on.
 *
 * Returns the length of a verified payload, now at the start of the buffer, or 0. The payload stays
 * there until the next frame's body starts, which is SECC_BODY_START bits after this frame's end
 * at the earliest.
 *
 * A call that ends a long run or a subblock can take several bit times. So note the edges in an
 * interrupt, queue them, and call this from the main loop, as main.c does.
 */
uint16_t secc_rx_run(secc_rx *rx, uint8_t level, uint16_t ticks);

#ifdef __cplusplus
}
#endif

#endif
