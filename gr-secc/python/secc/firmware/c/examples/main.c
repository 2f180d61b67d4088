/* An example for the ATmega328P. It is yours to change: `secc firmware` never overwrites it.
 *
 *   PB0  in   the comparator or the receiver module: high while the carrier is on
 *   PD1  out  every payload that arrives, at 500,000 baud
 *   PD4  in   tie it to ground to make this chip a sender of numbered lines instead
 *   PB1  out  the sender's LED or transmitter module: high for on
 */

#ifndef F_CPU
#define F_CPU 8000000UL
#endif

#include <avr/cpufunc.h>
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

/* Timer 1 gets the least prescaler with which a bit has at most so many ticks. */
#define CYCLES_PER_BIT (F_CPU * 1000ULL / SECC_BITS_PER_1000_SECONDS)
#define PRESCALER_FOR(ticks)                                                                       \
    (CYCLES_PER_BIT <= 1UL * (ticks)     ? 1                                                       \
     : CYCLES_PER_BIT <= 8UL * (ticks)   ? 8                                                       \
     : CYCLES_PER_BIT <= 64UL * (ticks)  ? 64                                                      \
     : CYCLES_PER_BIT <= 256UL * (ticks) ? 256                                                     \
                                         : 1024)
#define CLOCK_SELECT(prescaler) \
    (1 + ((prescaler) > 1) + ((prescaler) > 8) + ((prescaler) > 64) + ((prescaler) > 256))
#define TICKS_PER_BIT(prescaler) ((uint16_t)((CYCLES_PER_BIT + (prescaler) / 2) / (prescaler)))

#if CYCLES_PER_BIT < 100
#warning "At this clock the chip cannot keep up: raise F_CPU, or lower the bit rate"
#endif

/* Receiving. Timer 1 notes the time of each edge in hardware, and its interrupt only queues that,
 * so the main loop may fall behind for a while. */

#define RX_PRESCALER PRESCALER_FOR(512)
#define RX_TICKS_PER_BIT TICKS_PER_BIT(RX_PRESCALER)
#define CAPTURE_FALL CLOCK_SELECT(RX_PRESCALER)
#define CAPTURE_RISE (CAPTURE_FALL | _BV(ICES1))

/* A frame need not end in an edge, so the chip also wakes after so many ticks without one. Each
 * time that nothing has come it waits twice as long, but never until the timer could go round. */
#define LONGEST_WAIT 0x8000U
#define FIRST_WAIT (RX_TICKS_PER_BIT < LONGEST_WAIT / 32 ? 32U * RX_TICKS_PER_BIT : LONGEST_WAIT)

/* An edge is its time, with the level from then on in place of the lowest bit. */
static volatile uint16_t queue[QUEUE_SIZE];
static volatile uint8_t queue_in, queue_out;

/* The edges that found the queue full. If it rises, the chip is too slow for the bit rate. */
volatile uint16_t queue_overflows;

static inline __attribute__((always_inline)) void capture(uint8_t setting)
{
    TCCR1B = setting;
    TIFR1 |= _BV(ICF1);
}

/* Sets the timer for the edge that can come next, and returns the pin's level. It looks again, as a
 * glitch may end meanwhile. */
static inline __attribute__((always_inline)) uint8_t arm_capture(void)
{
    if (bit_is_set(PINB, PB0)) {
        capture(CAPTURE_FALL);
        if (bit_is_set(PINB, PB0))
            return 1;
    }
    capture(CAPTURE_RISE);
    if (bit_is_clear(PINB, PB0))
        return 0;
    capture(CAPTURE_FALL);
    return 1;
}

ISR(TIMER1_CAPT_vect)
{
    uint16_t edge = ICR1 & ~1U;
    uint8_t slot;

    if (arm_capture())
        edge |= 1;
    slot = queue_in;
    queue[slot] = edge; /* this slot is always free */
    slot = (uint8_t)(slot + 1) % QUEUE_SIZE;
    if (slot != queue_out)
        queue_in = slot;
    else
        queue_overflows++;
}

/* These only wake the chip. */
EMPTY_INTERRUPT(TIMER1_COMPB_vect);
EMPTY_INTERRUPT(USART_TX_vect);

#ifdef RECEIVE_FILES /* file_tag.c has these two */
void start_handling(void);
void handle_packet(const uint8_t *payload, uint16_t size);
#else
static void start_handling(void)
{
    UBRR0 = UBRR_VALUE;
    UCSR0A = USE_2X ? _BV(U2X0) : 0;
    UCSR0B = _BV(TXEN0) | _BV(TXCIE0);
}

static void handle_packet(const uint8_t *payload, uint16_t size)
{
    while (size-- != 0) {
        while (bit_is_clear(UCSR0A, UDRE0)) {
            cli();
            if (bit_is_clear(UCSR0A, UDRE0)) {
                sei();
                sleep_cpu();
            }
            sei();
        }
        UDR0 = *payload++;
    }
}
#endif

/* Returns the next edge. If none comes in time, it returns the present time and the same level. */
static inline uint16_t next_edge(uint16_t last, uint16_t *wait)
{
    uint8_t slot = queue_out;
    uint16_t edge;

    cli();
    if (slot == queue_in) {
        OCR1B = TCNT1 + *wait;
        sei(); /* takes effect after the next instruction, so no interrupt slips in between */
        sleep_cpu();
    }
    sei();
    if (slot == queue_in) {
        cli();
        edge = TCNT1;
        sei();
        _NOP(); /* an edge from before that time gets its interrupt now */
        if (slot == queue_in) {
            *wait = *wait < LONGEST_WAIT / 2 ? 2 * *wait : LONGEST_WAIT;
            return (edge & ~1U) | (last & 1);
        }
    }
    edge = queue[slot];
    queue_out = (uint8_t)(slot + 1) % QUEUE_SIZE;
    *wait = FIRST_WAIT;
    return edge;
}

static void receive_forever(void)
{
    static uint8_t packet[LARGEST_PACKET];
    static secc_rx rx;
    uint16_t last, wait = FIRST_WAIT;

    start_handling();
    secc_rx_init(&rx, packet, sizeof packet, RX_TICKS_PER_BIT);
    last = arm_capture();
    TIMSK1 = _BV(ICIE1) | _BV(OCIE1B);

    for (;;) {
        uint16_t edge = next_edge(last, &wait);
        uint16_t size = secc_rx_run(&rx, last & 1, (edge | 1) - (last | 1));

        last = edge;
        if (size != 0)
            handle_packet(packet, size);
    }
}

/* Sending. Each bit is worked out one interrupt ahead, so the edges do not depend on the work. */

#define TX_PRESCALER PRESCALER_FOR(UINT16_MAX)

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
    TCCR1B = _BV(WGM12) | CLOCK_SELECT(TX_PRESCALER);
    OCR1A = TICKS_PER_BIT(TX_PRESCALER) - 1;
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
