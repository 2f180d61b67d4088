/* The simplest receivers of the line codes that tags use today, to count their cycles.
 *
 * One of MANCHESTER, PIE and PPM is defined. It takes the place of secc_rx.c under the example's
 * main.c. Frames lie between marks and end in a CRC-16. There is no clock recovery and no filter
 * for glitches. PIE and PPM are called only at rising edges.
 */

#include <util/crc16.h>

#include "secc_rx.h"

#define CRC_BYTES 2
#define CRC_START 0xFFFF

static uint8_t *start, *next, *end;
static uint16_t slot, slot_and_a_half, two_slots_and_a_half, three_slots, five_slots, crc;
static uint8_t bits; /* of a byte, after a leading 1 */
static uint8_t place;

void secc_rx_init(secc_rx *rx, uint8_t *buffer, uint16_t size, uint16_t ticks_per_bit)
{
    (void)rx;
    start = next = buffer;
    end = buffer + size;
    slot = ticks_per_bit;
    slot_and_a_half = slot + slot / 2;
    two_slots_and_a_half = slot + slot_and_a_half;
    three_slots = 3 * slot;
    five_slots = 5 * slot;
}

static uint16_t take_mark(uint8_t first_place)
{
    uint16_t size = crc == 0 && next - start > CRC_BYTES ? next - start - CRC_BYTES : 0;

    next = start;
    crc = CRC_START;
    bits = 1;
    place = first_place;
    return size;
}

static SECC_NOINLINE uint16_t take_byte(uint8_t byte)
{
    bits = 1;
    crc = _crc_xmodem_update(crc, byte);
    if (next != end)
        *next++ = byte;
    return 0;
}

static SECC_INLINE uint16_t take_bits(uint8_t value, uint8_t count)
{
    uint8_t more = (uint8_t)(bits << count | value);

    if (bits & (0x100 >> count))
        return take_byte(more);
    bits = more;
    return 0;
}

uint16_t secc_rx_run(secc_rx *rx, uint8_t level, uint16_t ticks)
{
    (void)rx;
    (void)level;
#if defined MANCHESTER
    if (ticks > two_slots_and_a_half)
        return take_mark(0);
    if (ticks < slot_and_a_half && (place ^= 1) != 0)
        return 0; /* between two symbols */
    return take_bits(level, 1);
#elif defined PIE
    if (ticks > five_slots)
        return take_mark(0);
    return ticks > three_slots ? take_bits(1, 1) : take_bits(0, 1);
#elif defined PPM
    uint8_t pulse = place + 1; /* slots from the last symbol's start */

    for (; ticks > slot_and_a_half; ticks -= slot) {
        if (++pulse > 8)
            return take_mark(2);
    }
    if (pulse == 8) /* two pulses that touch have one rising edge */
        take_bits(3, 2);
    place = pulse % 4;
    return take_bits(place, 2);
#endif
}
