/* SHA-256 in steps of 16 rounds, since a whole block can take all that a small capacitor holds.
 *
 * A block is sha256_load, then sha256_step for each quarter in turn.
 */

#ifndef SECC_SHA256_H
#define SECC_SHA256_H

#include "secc_file.h"

#ifdef __AVR__
#include <avr/pgmspace.h>
#define SHA256_FLASH PROGMEM
#define SHA256_FLASH_WORD(address) pgm_read_dword(address)
#else
#define SHA256_FLASH
#define SHA256_FLASH_WORD(address) (*(address))
#endif

#ifdef __GNUC__
#define SHA256_INLINE inline __attribute__((always_inline))
#else
#define SHA256_INLINE inline
#endif

#define SHA256_BLOCK_BYTES 64
#define SHA256_STEP_ROUNDS 16

/* FIPS 180-4, sections 5.3.3 and 4.2.2. */
static const uint32_t sha256_initial[8] SHA256_FLASH = {
    0x6A09E667, 0xBB67AE85, 0x3C6EF372, 0xA54FF53A, 0x510E527F, 0x9B05688C, 0x1F83D9AB, 0x5BE0CD19,
};
static const uint32_t sha256_constants[64] SHA256_FLASH = {
    0x428A2F98, 0x71374491, 0xB5C0FBCF, 0xE9B5DBA5, 0x3956C25B, 0x59F111F1, 0x923F82A4, 0xAB1C5ED5,
    0xD807AA98, 0x12835B01, 0x243185BE, 0x550C7DC3, 0x72BE5D74, 0x80DEB1FE, 0x9BDC06A7, 0xC19BF174,
    0xE49B69C1, 0xEFBE4786, 0x0FC19DC6, 0x240CA1CC, 0x2DE92C6F, 0x4A7484AA, 0x5CB0A9DC, 0x76F988DA,
    0x983E5152, 0xA831C66D, 0xB00327C8, 0xBF597FC7, 0xC6E00BF3, 0xD5A79147, 0x06CA6351, 0x14292967,
    0x27B70A85, 0x2E1B2138, 0x4D2C6DFC, 0x53380D13, 0x650A7354, 0x766A0ABB, 0x81C2C92E, 0x92722C85,
    0xA2BFE8A1, 0xA81A664B, 0xC24B8B70, 0xC76C51A3, 0xD192E819, 0xD6990624, 0xF40E3585, 0x106AA070,
    0x19A4C116, 0x1E376C08, 0x2748774C, 0x34B0BCB5, 0x391C0CB3, 0x4ED8AA4A, 0x5B9CCA4F, 0x682E6FF3,
    0x748F82EE, 0x78A5636F, 0x84C87814, 0x8CC70208, 0x90BEFFFA, 0xA4506CEB, 0xBEF9A3F7, 0xC67178F2,
};

/* An 8-bit core rotates quickly only by whole bytes and by one bit, so the standard's four sigma
 * functions are made of those. A compiler for a wider core joins them up again. */

static SHA256_INLINE uint32_t right_1(uint32_t x) { return x >> 1 | x << 31; }
static SHA256_INLINE uint32_t left_1(uint32_t x) { return x << 1 | x >> 31; }
static SHA256_INLINE uint32_t right_8(uint32_t x) { return x >> 8 | x << 24; }
static SHA256_INLINE uint32_t right_16(uint32_t x) { return x >> 16 | x << 16; }
static SHA256_INLINE uint32_t right_24(uint32_t x) { return x >> 24 | x << 8; }

/* Rotations to the right by 2, 13 and 22. */
static SHA256_INLINE uint32_t big_sigma_0(uint32_t x)
{
    return right_1(right_1(x)) ^ left_1(left_1(left_1(right_16(x)) ^ right_24(x)));
}

/* By 6, 11 and 25. */
static SHA256_INLINE uint32_t big_sigma_1(uint32_t x)
{
    return left_1(left_1(right_8(x))) ^ right_1(right_1(right_1(right_8(x))) ^ right_24(x));
}

/* By 7 and 18, and a shift by 3. */
static SHA256_INLINE uint32_t small_sigma_0(uint32_t x)
{
    return left_1(right_8(x)) ^ right_1(right_1(right_16(x) ^ (right_1(x & 0xFFFFFFF8UL))));
}

/* By 17 and 19, and a shift by 10. */
static SHA256_INLINE uint32_t small_sigma_1(uint32_t x)
{
    return right_1(right_16(x) ^ right_1(right_1(right_16(x)) ^ (x & 0xFFFFFC00UL) >> 8));
}

/* Here and below, `volatile` keeps a compiler from calling a library for a swap or a copy. */
static uint32_t big_endian_word(const volatile uint8_t *bytes)
{
    uint16_t high = (uint16_t)((unsigned)bytes[0] << 8 | bytes[1]);

    return (uint32_t)high << 16 | (uint16_t)((unsigned)bytes[2] << 8 | bytes[3]);
}

static void sha256_start(secc_sha256 *sha)
{
    volatile uint32_t *hash = sha->hash;

    for (uint8_t i = 0; i < 8; i++)
        hash[i] = SHA256_FLASH_WORD(&sha256_initial[i]);
}

/* Returns the length of a message of `size` bytes with its padding. */
static uint32_t sha256_padded(uint32_t size)
{
    return ((size + 8) | (SHA256_BLOCK_BYTES - 1)) + 1;
}

/* Where the caller puts the block's share of the message, before sha256_load. */
static uint8_t *sha256_block(secc_sha256 *sha)
{
    return (uint8_t *)sha->schedule;
}

/* Pads the block at `offset`, of which `filled` bytes are of a message of `size` bytes. */
static void sha256_load(secc_sha256 *sha, uint32_t offset, uint8_t filled, uint32_t size)
{
    uint8_t *block = sha256_block(sha);

    for (uint8_t i = 0; i < 8; i++)
        sha->working[7 - i] = sha->hash[i];
    for (uint8_t i = filled; i < SHA256_BLOCK_BYTES; i++)
        block[i] = offset + i == size ? 0x80 : 0;
    for (uint8_t i = 0; i < 16; i++)
        sha->schedule[i] = big_endian_word(block + 4 * i);
    if (offset + SHA256_BLOCK_BYTES == sha256_padded(size)) { /* the length, in bits */
        sha->schedule[14] = size >> 29;
        sha->schedule[15] = size << 3;
    }
}

static void sha256_next_schedule(uint32_t *words)
{
    for (uint8_t i = 0; i < 16; i++) {
        uint32_t sum = small_sigma_0(words[(i + 1) & 15]);

        sum += small_sigma_1(words[(i + 14) & 15]);
        words[i] += sum + words[(i + 9) & 15];
    }
}

/* Rather than move every working variable along in each round, it moves a window over them. */
static void sha256_rounds(secc_sha256 *sha, const uint32_t *constants)
{
    enum { H, G, F, E, D, C, B, A, NEXT_A };
    uint32_t history[8 + SHA256_STEP_ROUNDS], *v = history;
    volatile uint32_t *working = sha->working;

    for (uint8_t i = 0; i < 8; i++)
        v[i] = working[i];
    for (uint8_t i = 0; i < SHA256_STEP_ROUNDS; i++, v++) {
        uint32_t sum = SHA256_FLASH_WORD(&constants[i]) + sha->schedule[i] + v[H];

        sum += big_sigma_1(v[E]);
        sum += v[G] ^ (v[E] & (v[F] ^ v[G]));
        v[D] += sum;
        sum += big_sigma_0(v[A]);
        v[NEXT_A] = sum + (v[B] ^ ((v[A] ^ v[B]) & (v[B] ^ v[C])));
    }
    for (uint8_t i = 0; i < 8; i++)
        working[i] = v[i];
}

static void sha256_step(secc_sha256 *sha, uint8_t quarter)
{
    if (quarter != 0)
        sha256_next_schedule(sha->schedule);
    sha256_rounds(sha, &sha256_constants[quarter * SHA256_STEP_ROUNDS]);
    if (quarter == 3) {
        for (uint8_t i = 0; i < 8; i++)
            sha->hash[i] += sha->working[7 - i];
    }
}

static uint8_t sha256_equals(const secc_sha256 *sha, const uint8_t *digest)
{
    for (uint8_t i = 0; i < 8; i++) {
        if (sha->hash[i] != big_endian_word(digest + 4 * i))
            return 0;
    }
    return 1;
}

#endif
