/* The codes that invert part of a subblock: polarity, knuth and knuth-tableless.
 *
 * A subblock is SECC_DATA_BITS of data and a suffix. The suffix names a step, and the first
 * step * SECC_STEP_BITS data bits, or all of them, are sent inverted. With SECC_RANKED_SUFFIX
 * it is the step-th word with as many ones as zeros, counting upwards from 0. Otherwise it is the
 * step in binary and then its complement, or if it has one bit, just the step.
 */

#ifndef SECC_CODER_H
#define SECC_CODER_H

#include "secc_types.h"

#define SECC_SUFFIX_BITS (SECC_WINDOW - SECC_DATA_BITS)
#define SECC_LAST_STEP ((SECC_DATA_BITS + SECC_STEP_BITS - 1) / SECC_STEP_BITS)

/* Any number of bits in a subblock and a byte, or a step. */
#if SECC_WINDOW + 8 < 256 && SECC_SUFFIX_BITS <= 10
typedef uint8_t secc_count;
#define SECC_FLASH_COUNT SECC_FLASH_BYTE
#else
typedef uint16_t secc_count;
#define SECC_FLASH_COUNT SECC_FLASH_WORD
#endif

/* The words of n bits that have k ones. */
#define SECC_BINOMIAL(n, k) \
    SECC_FLASH_COUNT(&secc_binomials[secc_product(n, SECC_SUFFIX_BITS / 2 + 1) + (k)])

typedef struct {
    secc_count data_left; /* bits, from the start of the byte that is under way */
    secc_count step;      /* as far as the suffix has come */
    uint8_t suffix_left;  /* bits; 0 during the data */
    uint8_t ones;         /* that a balanced suffix still needs */
    uint8_t offset;       /* bits of the first byte that came before this subblock */
    uint8_t last_bits;    /* of the data, which do not fill a byte */
} secc_decoder;

/* The search for a subblock's step. */
typedef struct {
    secc_reader adding;    /* weighs the data */
    secc_reader inverting; /* follows it, trying ever longer prefixes */
    secc_count to_add;
    secc_count weight;
    secc_count prefix;
    secc_count to_invert; /* before the prefix reaches its step */
    secc_count step;
} secc_search;

typedef struct {
    secc_search next; /* for the subblock after this one */
    secc_reader data;
    secc_count left;   /* bits of the subblock */
    secc_count prefix; /* bits still to invert */
    secc_count step;
    uint8_t ones; /* that a balanced suffix still needs */
} secc_encoder;

#endif
