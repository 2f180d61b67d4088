/* What receiver and transmitter share: the frame's fixed parts. */

#ifndef SECC_FRAME_H
#define SECC_FRAME_H

#include "secc_code.h"
#include "secc_target.h"

/* The head is made of symbols: the bits 10 for a 1, and 01 for a 0. Its fields start at these. */
enum {
    SECC_OPENING_AT = 0,   /* preamble and sync word */
    SECC_IDENTITY_AT = 32, /* format version and code */
    SECC_SIZE_AT = 55,     /* payload bytes */
    SECC_CHECKS_AT = 71,   /* the BCH remainder of identity and size */
    SECC_PARITY_AT = 95,
    SECC_HEAD_SYMBOLS = 96
};

#define SECC_CRC_BYTES 4
#define SECC_WHITENING_START 0x1FF

/* Returns the next 8 bits of the PN9 sequence, s[i] = s[i-9] XOR s[i-4]. `state` is the next 9. */
static SECC_INLINE uint8_t secc_whitening_next(uint16_t *state)
{
    uint8_t first = (uint8_t)(*state >> 1);
    uint8_t last = (uint8_t)*state;
    /* A bit depends on none of the three before it, so they are made four at a time. */
    uint8_t next = first ^ (uint8_t)(last << 4);

    next ^= (uint8_t)(next >> 4);
    *state = last & 1 ? 0x100 | next : next;
    return first;
}

#endif
