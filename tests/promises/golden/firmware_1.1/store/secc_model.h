/* The store, and how it splits the coder's range. Part of secc_rx.c and secc_tx.c. */

#ifndef SECC_MODEL_H
#define SECC_MODEL_H

#include "secc_coder.h"
#include "secc_table.h"

/* The range starts whole, and is doubled whenever it is half of that or less. */
#define RANGE_BITS 31
#define WHOLE (1UL << RANGE_BITS)
#define HALF (WHOLE / 2)

static uint8_t must_send_one(secc_deficit deficit)
{
    return deficit > SECC_ROOM - SECC_COST;
}

static uint8_t must_send_zero(secc_deficit deficit)
{
    return !SECC_MAY_OVERFLOW && deficit < SECC_GAIN;
}

static secc_deficit deficit_after(secc_deficit deficit, uint8_t bit)
{
    if (!bit)
        return (secc_deficit)(deficit + SECC_COST);
    return (secc_deficit)(deficit > SECC_GAIN ? deficit - SECC_GAIN : 0);
}

/* Returns the part of the range that stands for a 0. The deficit must be at most SECC_ROOM. */
static uint32_t range_of_zero(uint32_t range, secc_deficit deficit)
{
    uint16_t key = (uint16_t)(deficit >> SECC_KEY_SHIFT);
    uint8_t cell = SECC_FLASH_BYTE(&secc_first_cells[key >> SECC_INDEX_SHIFT]);

    while (key > SECC_FLASH_WORD(&secc_last_keys[cell]))
        cell++;
    return (uint32_t)(uint16_t)(range >> 16) * SECC_FLASH_WORD(&secc_chances[cell]);
}

#endif
