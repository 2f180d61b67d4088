/* The store, and how it splits the coder's range. Part of secc_rx.c and secc_tx.c. */

#ifndef SECC_MODEL_H
#define SECC_MODEL_H

#include "secc_coder.h"
#include "secc_table.h"

/* The range starts whole, and is doubled whenever it is half of that or less. */
#define RANGE_BITS 31
#define WHOLE (1UL << RANGE_BITS)
#define HALF (WHOLE / 2)

static SECC_INLINE secc_deficit deficit_after(secc_deficit deficit, uint8_t bit)
{
    if (!bit)
        return (secc_deficit)(deficit + SECC_COST);
    return (secc_deficit)(SECC_MAY_OVERFLOW && deficit < SECC_GAIN ? 0 : deficit - SECC_GAIN);
}

/* Returns the chance of a 0, in 65,536ths, where both bits are legal. */
static SECC_INLINE uint16_t chance_of_zero(secc_deficit deficit)
{
    uint16_t key = (uint16_t)(deficit >> SECC_KEY_SHIFT);
#if SECC_KEY_IS_CELL
    uint8_t cell = (uint8_t)key;
#else
    const uint8_t *first = &secc_first_cells[key >> 8];
    uint8_t cell = SECC_FLASH_BYTE(first);
    uint8_t last = SECC_FLASH_BYTE(first + 1);
    uint8_t low_byte = (uint8_t)key;

    SECC_OPAQUE(low_byte);
    while (cell != last && low_byte > SECC_FLASH_BYTE(&secc_last_keys[cell]))
        cell++;
#endif

    return SECC_FLASH_WORD(&secc_chances[cell]);
}

/* Returns 1 if a wide deficit's highest byte is enough to show that both bits are legal. */
static SECC_INLINE uint8_t is_far_from_bounds(secc_deficit deficit)
{
#if SECC_DEFICIT_BITS > 16
    enum {
        SHIFT = (SECC_DEFICIT_BITS - 1) / 8 * 8,
        LEAST = SECC_MAY_OVERFLOW ? 0 : (int)((uint32_t)SECC_GAIN >> SHIFT) + 1,
        BEYOND = (int)((uint32_t)(SECC_ROOM - SECC_COST) >> SHIFT)
    };
    uint8_t above_least = (uint8_t)((deficit >> SHIFT) - LEAST);

    return LEAST < BEYOND && above_least < (uint8_t)(BEYOND - LEAST);
#else
    (void)deficit;
    return 0;
#endif
}

/* Returns the part of the range that stands for a 0: none or all of it, if there is no choice. */
static SECC_INLINE uint32_t range_of_zero(uint32_t range, secc_deficit deficit)
{
    uint16_t chance, high_half;

    if (!is_far_from_bounds(deficit)) {
        if (deficit > SECC_ROOM - SECC_COST)
            return 0;
        if (!SECC_MAY_OVERFLOW && deficit < SECC_GAIN)
            return range;
    }
    chance = chance_of_zero(deficit);
    high_half = (uint16_t)(range >> 16);
    SECC_OPAQUE(high_half); /* or avr-gcc multiplies all 32 bits */
    return secc_wide_product(high_half, chance);
}

#endif
