/* What differs between chips and compilers. Nothing here calls the C library. */

#ifndef SECC_TARGET_H
#define SECC_TARGET_H

#include <stddef.h>
#include <stdint.h>

#ifdef __AVR__
#include <avr/pgmspace.h>
#define SECC_FLASH PROGMEM
#define SECC_FLASH_BYTE(address) pgm_read_byte(address)
#define SECC_FLASH_WORD(address) pgm_read_word(address)
#define SECC_FLASH_LONG(address) pgm_read_dword(address)
#else
#define SECC_FLASH
#define SECC_FLASH_BYTE(address) (*(address))
#define SECC_FLASH_WORD(address) (*(address))
#define SECC_FLASH_LONG(address) (*(address))
#endif

/* On a chip with few registers, these hints halve the cycles. None changes a result.
 *
 *   SECC_OPAQUE          the variable is worked out here and as written: not later, not in more
 *                        bits, and not by a division that a library would have to do
 *   SECC_FREE_REGISTERS  what was read from memory is read again, and takes no register meanwhile
 */
#ifdef __GNUC__
#define SECC_INLINE __attribute__((always_inline)) inline
#define SECC_NOINLINE __attribute__((noinline))
#define SECC_OPAQUE(variable) __asm__("" : "+r"(variable))
#define SECC_FREE_REGISTERS() __asm__("" ::: "memory")
#else
#define SECC_INLINE inline
#define SECC_NOINLINE
#define SECC_OPAQUE(variable) (void)(variable)
#define SECC_FREE_REGISTERS() (void)0
#endif

/* Only two of an AVR's three pointer registers can reach a structure's members directly, and
 * avr-gcc often takes the third. */
#ifdef __AVR__
#define SECC_BASE_REGISTER(pointer) __asm__("" : "+b"(pointer))
#else
#define SECC_BASE_REGISTER(pointer) (void)(pointer)
#endif

/* An MSP430 has no instruction to multiply. If yours has the peripheral, define this as 1, and
 * the compiler's own helper will use it. */
#ifndef SECC_HAS_MULTIPLIER
#ifdef __MSP430__
#define SECC_HAS_MULTIPLIER 0
#else
#define SECC_HAS_MULTIPLIER 1
#endif
#endif

static SECC_INLINE uint32_t secc_wide_product(uint16_t a, uint16_t b)
{
#if SECC_HAS_MULTIPLIER
    return (uint32_t)a * b;
#else
    uint32_t sum = 0;

    for (uint32_t term = a; b != 0; b >>= 1, term += term) {
        SECC_OPAQUE(b); /* or the compiler may see what this is, and call its helper after all */
        if (b & 1)
            sum += term;
    }
    return sum;
#endif
}

/* Returns the product's low 16 bits. */
static SECC_INLINE uint16_t secc_product(uint16_t a, uint16_t b)
{
    return (uint16_t)(SECC_HAS_MULTIPLIER ? (unsigned)a * b : secc_wide_product(a, b));
}

/* The writes of these two are volatile, so that they do not become calls of memcpy and memset. */
static inline void secc_copy(volatile uint8_t *to, const uint8_t *from, uint8_t size)
{
    for (; size != 0; size--)
        *to++ = *from++;
}

static inline void secc_clear(void *object, size_t size)
{
    for (volatile uint8_t *byte = (uint8_t *)object; size != 0; size--)
        *byte++ = 0;
}

#endif
