/* With `make FILES=1`, this has main.c receive a file in place of printing packets. It is yours to
 * change: `secc firmware` never overwrites it.
 *
 *   PB2 to PB5       a serial FRAM of 32 KB, such as an FM25V02: select, data in, data out, clock
 *   PD5         out  high while the FRAM holds a file that is whole and right
 */

#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>

#include "secc_code.h"
#include "secc_file.h"

#define CAPACITY 32768UL
enum { WRITE = 0x02, READ = 0x03, WRITE_ENABLE = 0x06 };

/* While it listens, the chip is awake for one cycle in so many. It checks the file at no greater
 * pace, so the harvest that pays for the one pays for the other. */
#define CYCLES_PER_BIT (F_CPU * 1000ULL / SECC_BITS_PER_1000_SECONDS)
#define REST_PER_WORK ((uint32_t)(CYCLES_PER_BIT / SECC_AWAKE_CYCLES_PER_BIT))

static secc_file file;

/* The memory. */

static inline __attribute__((always_inline)) uint8_t exchange(uint8_t byte)
{
    SPDR = byte;
    loop_until_bit_is_set(SPSR, SPIF);
    return SPDR;
}

static void begin_command(uint8_t command)
{
    PORTB &= (uint8_t)~_BV(PB2);
    exchange(command);
}

static void send_address(uint16_t address)
{
    exchange(address >> 8);
    exchange(address);
}

static void end_command(void)
{
    PORTB |= _BV(PB2);
}

void secc_storage_read(uint32_t address, uint8_t *data, uint16_t size)
{
    begin_command(READ);
    send_address(address);
    while (size-- != 0)
        *data++ = exchange(0);
    end_command();
}

void secc_storage_write(uint32_t address, const uint8_t *data, uint16_t size)
{
    begin_command(WRITE_ENABLE);
    end_command();
    begin_command(WRITE);
    send_address(address);
    while (size-- != 0)
        exchange(*data++);
    end_command();
}

/* The file. */

EMPTY_INTERRUPT(TIMER2_OVF_vect);

/* Sleeps in proportion to the work since timer 2 was at 0, and leaves it at 0 again. */
static void rest(void)
{
    uint32_t ticks = (TCNT2 + 1U) * REST_PER_WORK;

    TCNT2 = (uint8_t)-ticks;
    TIFR2 = _BV(TOV2);
    TIMSK2 = _BV(TOIE2);
    sei();
    for (uint32_t overflows = (ticks + 255) / 256; overflows != 0; overflows--)
        sleep_cpu();
    TIMSK2 = 0;
}

static void poll(void)
{
    if (secc_file_poll(&file) >= 0)
        PORTD |= _BV(PD5);
    else
        PORTD &= (uint8_t)~_BV(PD5);
}

/* While the receiver is busy it needs no packet, so main.c's interrupts are off. */
static void poll_while_busy(void)
{
    uint8_t listening = TIMSK1;

    while (secc_file_busy(&file)) {
        TIMSK1 = 0;
        rest();
        poll();
    }
    TIMSK1 = listening;
}

void start_handling(void)
{
    DDRD |= _BV(PD5);
    end_command();
    DDRB |= _BV(PB2) | _BV(PB3) | _BV(PB5);
    SPCR = _BV(SPE) | _BV(MSTR);
    SPSR = _BV(SPI2X);
    TCCR2B = _BV(CS22) | _BV(CS21) | _BV(CS20); /* a tick is 1,024 cycles */

    secc_file_init(&file, CAPACITY);
    poll_while_busy();
    poll();
}

void handle_packet(const uint8_t *payload, uint16_t size)
{
    TCNT2 = 0;
    secc_file_accept(&file, payload, size);
    poll();
    poll_while_busy();
}
