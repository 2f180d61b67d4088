/* Reading the table of subblock-enumerative. Part of secc_rx.c and secc_tx.c. */

#ifndef SECC_COUNTS_H
#define SECC_COUNTS_H

#include "secc_coder.h"
#include "secc_table.h"

/* Returns the bytes in each count at this place. With n bits after it, a count is at most 2^n. */
static uint8_t count_bytes(const secc_subblock *subblock)
{
    uint8_t bytes = (uint8_t)(SECC_WINDOW - 1 - subblock->place) / 8 + 1;

    return bytes < SECC_RANK_BYTES ? bytes : SECC_RANK_BYTES;
}

/* Returns where in flash the number of legal ways is to go on from here with a 0. The subblock must
 * be legal so far, as the table holds no other entries. */
static const uint8_t *count_with_zero(const secc_subblock *subblock)
{
    uint8_t column = subblock->place - subblock->ones;

    /* That is the zeros so far. A row starts at the fewest that are legal at its place. */
    if (subblock->place > SECC_MAX_ONES)
        column -= (uint8_t)(subblock->place - SECC_MAX_ONES);
    return &secc_counts[SECC_FLASH_WORD(&secc_rows[subblock->place]) +
                        column * count_bytes(subblock)];
}

#endif
