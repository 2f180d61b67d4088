/* The private parts of a receiver's and a transmitter's state that do not depend on the code. */

#ifndef SECC_TYPES_H
#define SECC_TYPES_H

#include <stdint.h>

#include "secc_frame.h"

/* See secc_clock.h. Times are in its units. */
typedef struct {
    uint16_t longest; /* ticks that can be scaled at once; 0 if a tick is less than a unit */
    uint16_t scale;   /* units in a tick; or in that case ticks in a unit */
    uint16_t nominal; /* a bit, as the user gave it */
    uint16_t period;  /* a bit, as measured */
    uint16_t stretch; /* how much longer than its bits a run of ones is, modulo 2^16 */
    uint16_t phase;   /* since the last bit was decided */
    uint16_t held;    /* spent at the other level, which may yet be a glitch */
    uint8_t residue;  /* drift that was too small to change the period */
    uint8_t spare_ticks; /* too few for a unit */
    uint8_t level;
    uint8_t run; /* bits decided since the last edge, up to 255 */
} secc_clock;

/* See secc_sink.h. */
typedef struct {
    uint8_t *buffer;
    uint8_t *end;     /* of the payload */
    uint8_t *checked; /* the first byte that is not final yet */
    uint8_t *next;    /* where the next byte would be held */
    uint8_t trailer[SECC_CRC_BYTES];
    uint16_t whitening;
    uint32_t crc;
#ifdef SECC_WINDOW
    uint8_t loose_bits; /* final, but less than a byte */
    uint8_t loose_count;
#endif
} secc_sink;

/* One bit of a packet that is being sent. */
typedef struct {
    const uint8_t *byte;
    uint8_t mask;
    uint8_t whitened; /* the byte */
    uint16_t whitening;
} secc_reader;

/* See secc_source.h. */
typedef struct {
    const uint8_t *end;     /* of the payload */
    const uint8_t *checked; /* the first byte that the CRC has not taken in */
    uint32_t crc;
    uint8_t trailer[SECC_CRC_BYTES + 2]; /* the CRC, the end marker, and zeros for padding */
} secc_source;

#endif
