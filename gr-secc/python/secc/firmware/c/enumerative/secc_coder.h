/* The code subblock-enumerative: SECC_DATA_BITS of data are a number, and the subblock is the legal
 * one of that rank, counting upwards from 0.
 *
 * A subblock's rank is the sum, over its ones, of the legal subblocks that start as it does but
 * have a 0 there. Those counts are in secc_table.h. Numbers are bytes, the least significant first.
 */

#ifndef SECC_CODER_H
#define SECC_CODER_H

#include "secc_types.h"

/* With room for the rank of any legal subblock, which can have one bit more than the data. */
#define SECC_RANK_BYTES (SECC_DATA_BITS < 64 ? SECC_DATA_BITS / 8 + 1 : 8)

/* Where in a rank the first data bit is. */
#define SECC_FIRST_BYTE ((SECC_DATA_BITS - 1) / 8)
#define SECC_FIRST_MASK (1 << (SECC_DATA_BITS - 1) % 8)

/* A subblock that is being sent. */
typedef struct {
    uint8_t rank[SECC_RANK_BYTES];
    uint8_t place;
    uint8_t ones;
} secc_subblock;

typedef struct {
    uint8_t sum[SECC_RANK_BYTES];
    uint8_t place;
    uint8_t rare; /* how many of the bits so far are SECC_RARE_BIT */
} secc_decoder;

typedef struct {
    secc_subblock subblock;
    secc_reader data;
    uint8_t next[SECC_RANK_BYTES]; /* the rank of the subblock after this one */
    uint8_t to_read;               /* bits of that */
    uint8_t last;                  /* this subblock ends the body */
} secc_encoder;

#endif
