/* The code for an energy store: a binary arithmetic coder, run from data to bits on air and back.
 *
 * The deficit is how far the store is below full. A 0 on air adds SECC_COST to it, and a 1 takes
 * SECC_GAIN from it. Where both are legal, a table gives the chance of a 0, and the coder's range
 * is split in that proportion. The data, read as a fraction, lies in one part, which is the bit.
 */

#ifndef SECC_CODER_H
#define SECC_CODER_H

#include "secc_types.h"

#if SECC_DEFICIT_BITS <= 8
typedef uint8_t secc_deficit;
#elif SECC_DEFICIT_BITS <= 16
typedef uint16_t secc_deficit;
#else
typedef uint32_t secc_deficit;
#endif

typedef struct {
    secc_deficit deficit;
    uint32_t range;
    uint32_t low; /* the range's lower end, less the data bits that are out */
    uint16_t out; /* see secc_decoder.h */
} secc_decoder;

typedef struct {
    secc_deficit deficit; /* as the body counts it, from 0 at its start */
    uint32_t range;
    uint32_t value; /* the data, less the range's lower end */
    secc_reader data;
    uint8_t to_load;  /* bits of the value, before the body starts */
    uint8_t in_value; /* data bits that are left once the last has been read */
    uint32_t owed;    /* data bits for which the body must still be long enough */
    uint32_t credit;  /* the fraction of one that it is long enough for */
} secc_encoder;

#endif
