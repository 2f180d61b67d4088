/* The tables for knuth, 16 to 48 ones in every subblock of 64 bits. Written by `secc firmware`:
 * run that again to change them. */

#ifndef SECC_TABLE_H
#define SECC_TABLE_H

#include "secc_coder.h"

/* [n][k]: the words of n bits that have k ones. */
static const secc_count secc_binomials[4][3] SECC_FLASH = {
    {1, 0, 0},
    {1, 1, 0},
    {1, 2, 1},
    {1, 3, 3},
};

/* The head, with every symbol 1. */
static const uint8_t secc_resting_head[24] SECC_FLASH = {
    170, 170, 170, 170, 170, 170, 170, 170, 170, 170, 170, 170, 170, 170, 170, 170, 170, 170, 170,
    170, 170, 170, 170, 170,
};

#endif
