/* Reading the table of subblock-enumerative. Part of secc_rx.c and secc_tx.c. */

#ifndef SECC_COUNTS_H
#define SECC_COUNTS_H

#include "secc_coder.h"
#include "secc_table.h"

/* Returns the bytes in each count at this place. With n bits after it, a count is at most 2^n. */
static SECC_INLINE uint8_t count_bytes(uint8_t place)
{
    uint8_t bytes = (uint8_t)(SECC_WINDOW - 1 - place) / 8 + 1;

    return bytes < SECC_RANK_BYTES ? bytes : SECC_RANK_BYTES;
}

/* Returns where in flash the number of legal ways is to go on with a 0, after so many zeros. The
 * table holds only the numbers of zeros that are legal at that place, and one below those. */
static SECC_INLINE const uint8_t *count_with_zero(uint8_t place, uint8_t zeros)
{
    uint8_t column = (uint8_t)(zeros + 1);

    if (place > SECC_MAX_ONES)
        column -= (uint8_t)(place - SECC_MAX_ONES);
    return &secc_counts[SECC_FLASH_WORD(&secc_rows[place]) +
                        secc_product(column, count_bytes(place))];
}

#endif
