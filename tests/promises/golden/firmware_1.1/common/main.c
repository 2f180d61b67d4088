/* An example for the ATmega328P. It is yours to change: `secc firmware` never overwrites it.
 *
 *   PD2  in   the comparator or the receiver module: high while the carrier is on
 *   PD1  out  every payload that arrives, at 500,000 baud
 *   PD4  in   tie it to ground to make this chip a sender of numbered lines instead
 *   PB1  out  the sender's LED or transmitter module: high for on
 */

#ifndef F_CPU
#define F_CPU 8000000UL
#endif

#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <stdlib.h>
#include <string.h>
#include <util/delay.h>

#include "secc_rx.h"
#include "secc_tx.h"

#define BAUD 500000
#include <util/setbaud.h>

#define LARGEST_PACKET 128 /* bytes */
#define QUEUE_SIZE 64      /* a power of two; handle_packet may take about so many bit times */

/* Timer 1 counts at an eighth of the clock. */
#define TICKS_PER_BIT ((F_CPU / 8 + SECC_BIT_RATE / 2) / SECC_BIT_RATE)
#if TICKS_PER_BIT < 8 || TICKS_PER_BIT > 65535
#error "Timer 1 needs another prescaler for this clock and bit rate"
#endif

/* Receiving. The interrupts only note the time, so the main loop may fall behind for a while. */

static volatile uint16_t queued_times[QUEUE_SIZE];
static volatile uint8_t queued_levels[QUEUE_SIZE]; /* from that time on */
static volatile uint8_t queue_in, queue_out;

ISR(INT0_vect)
{
    uint8_t slot = queue_in;
    uint8_t next = (uint8_t)(slot + 1) % QUEUE_SIZE;

    if (next == queue_out)
        return;
    queued_times[slot] = TCNT1;
    queued_levels[slot] = PIND & _BV(PD2);
    queue_in = next;
}

/* The timeout: it ends a frame that has no last edge, and comes before timer 1 can go round. */
ISR(TIMER0_OVF_vect, ISR_ALIASOF(INT0_vect));

static void handle_packet(const uint8_t *payload, uint16_t size)
{
    while (size-- != 0) {
        loop_until_bit_is_set(UCSR0A, UDRE0);
        UDR0 = *payload++;
    }
}

static void sleep_until_queued(void)
{
    while (queue_out == queue_in) {
        cli();
        if (queue_out == queue_in) {
            sei(); /* takes effect after the next instruction, so no interrupt slips in between */
            sleep_cpu();
        }
        sei();
    }
}

static void receive_forever(void)
{
    static uint8_t packet[LARGEST_PACKET];
    static secc_rx rx;
    uint16_t since = 0;
    uint8_t level = 0;

    UBRR0 = UBRR_VALUE;
    UCSR0A = USE_2X ? _BV(U2X0) : 0;
    UCSR0B = _BV(TXEN0);

    secc_rx_init(&rx, packet, sizeof packet, TICKS_PER_BIT);
    TCCR1B = _BV(CS11);
    TCCR0B = _BV(CS01) | _BV(CS00); /* overflows every 16,384 cycles */
    TIMSK0 = _BV(TOIE0);
    EICRA = _BV(ISC00); /* both edges */
    EIMSK = _BV(INT0);
    sei();

    for (;;) {
        uint8_t slot = queue_out;
        uint16_t time, size;

        sleep_until_queued();
        time = queued_times[slot];
        size = secc_rx_run(&rx, level, time - since);
        since = time;
        level = queued_levels[slot];
        queue_out = (uint8_t)(slot + 1) % QUEUE_SIZE;
        if (size != 0)
            handle_packet(packet, size);
    }
}

/* Sending. Each bit is worked out one interrupt ahead, so the edges do not depend on the work. */

static secc_tx tx;

ISR(TIMER1_COMPA_vect)
{
    static uint8_t bit;

    if (bit)
        PORTB |= _BV(PB1);
    else
        PORTB &= (uint8_t)~_BV(PB1);
    bit = secc_tx_bit(&tx);
}

static void send_forever(void)
{
    static char line[sizeof "tag 65535\n"] = "tag ";

    secc_tx_init(&tx);
    DDRB |= _BV(PB1);
    TCCR1B = _BV(WGM12) | _BV(CS11);
    OCR1A = TICKS_PER_BIT - 1;
    TIMSK1 = _BV(OCIE1A);
    sei();

    for (uint16_t number = 0;; number++) {
        utoa(number, line + strlen("tag "), 10);
        strcat(line, "\n");
        secc_tx_send(&tx, (const uint8_t *)line, (uint16_t)strlen(line));
        while (secc_tx_busy(&tx))
            sleep_cpu();
    }
}

int main(void)
{
    set_sleep_mode(SLEEP_MODE_IDLE);
    sleep_enable();

    PORTD |= _BV(PD4); /* the pull-up */
    _delay_us(10);
    if (bit_is_set(PIND, PD4))
        receive_forever();
    PORTD &= (uint8_t)~_BV(PD4);
    send_forever();
}
