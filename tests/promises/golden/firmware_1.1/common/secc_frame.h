/* What receiver and transmitter share: the frame's fixed parts, and tables in flash. */

#ifndef SECC_FRAME_H
#define SECC_FRAME_H

#include <stdint.h>

#include "secc_code.h"

#ifdef __AVR__
#include <avr/pgmspace.h>
#define SECC_FLASH PROGMEM
#define SECC_FLASH_BYTE(address) pgm_read_byte(address)
#define SECC_FLASH_WORD(address) pgm_read_word(address)
#else
#define SECC_FLASH
#define SECC_FLASH_BYTE(address) (*(address))
#define SECC_FLASH_WORD(address) (*(address))
#endif

/* For the functions that are smaller and faster on their own, on a chip with few registers. */
#ifdef __GNUC__
#define SECC_NOINLINE __attribute__((noinline))
#else
#define SECC_NOINLINE
#endif

/* The head is made of symbols: the bits 10 for a 1, and 01 for a 0. Its fields start at these. */
enum {
    SECC_OPENING_AT = 0,   /* preamble and sync word */
    SECC_IDENTITY_AT = 32, /* format version and code */
    SECC_SIZE_AT = 55,     /* payload bytes */
    SECC_CHECKS_AT = 71,   /* the BCH remainder of identity and size */
    SECC_PARITY_AT = 95,
    SECC_HEAD_SYMBOLS = 96
};

/* The bits after a symbol that give the head the code's share of ones. */
#ifdef SECC_EVERY_GAP
#define SECC_GAP_AFTER(symbol) SECC_EVERY_GAP
#else
#define SECC_GAP_AFTER(symbol) SECC_FLASH_BYTE(&secc_gaps[symbol])
#endif

#define SECC_CRC_BYTES 4
#define SECC_CRC_START 0xFFFFFFFFUL
#define SECC_WHITENING_START 0x1FF

/* Takes one more byte into a CRC-32, as zlib computes it. The result is sent inverted. */
static inline uint32_t secc_crc_update(uint32_t crc, uint8_t byte)
{
    crc ^= byte;
    for (uint8_t i = 8; i != 0; i--) {
        uint8_t carry = crc & 1;

        crc >>= 1;
        if (carry)
            crc ^= 0xEDB88320UL;
    }
    return crc;
}

/* Returns the next 8 bits of the PN9 sequence, s[i] = s[i-9] XOR s[i-4]. `state` is the next 9. */
static inline uint8_t secc_whitening_next(uint16_t *state)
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
