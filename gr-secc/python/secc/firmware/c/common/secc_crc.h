/* CRC-32, as zlib computes it. Part of secc_rx.c and secc_tx.c. */

#ifndef SECC_CRC_H
#define SECC_CRC_H

#include "secc_table.h"

#define SECC_CRC_START 0xFFFFFFFFUL

/* Takes one more byte. The result is sent inverted. */
static SECC_INLINE void secc_crc_update(uint32_t *crc, uint8_t byte)
{
#if defined SECC_KEY_IS_CELL && !SECC_KEY_IS_CELL
    /* This code's own tables leave no flash for more. */
    uint32_t next = *crc ^ byte;

    for (uint8_t i = 8; i != 0; i--) {
        uint8_t carry = next & 1;

        next >>= 1;
        if (carry)
            next ^= 0xEDB88320UL;
    }
    *crc = next;
#else
    /* A CRC is linear, so a table for each half of the byte does the work of one 8 times as big. */
    uint32_t change;

    byte ^= (uint8_t)*crc;
    change = SECC_FLASH_LONG(&secc_crc_low[byte & 15]);
    change ^= SECC_FLASH_LONG(&secc_crc_high[byte >> 4]);
    SECC_OPAQUE(change);
    SECC_FREE_REGISTERS();
    *crc = *crc >> 8 ^ change;
#endif
}

#endif
