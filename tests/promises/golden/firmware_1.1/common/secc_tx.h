/* The transmitter: packets in, one bit on air for each call out.
 *
 * Compile secc_tx.c with the headers beside it. It uses no heap, no floating point and no global
 * state. Every call of secc_tx_bit does a small, bounded amount of work, so it may run in a timer's
 * interrupt while the main loop calls secc_tx_send and secc_tx_busy. Do not copy a secc_tx.
 */

#ifndef SECC_TX_H
#define SECC_TX_H

#include <stdint.h>

#include "secc_coder.h"

#ifdef __cplusplus
extern "C" {
#endif

/* The members are private. They are declared here so that a transmitter needs no heap. */
typedef struct {
    const uint8_t *volatile payload;
    volatile uint16_t size;
    volatile uint8_t busy;
    uint8_t part;          /* filler, head or body */
    uint16_t place;        /* in the head, or in a subblock of filler */
    uint16_t symbol_place; /* where the head's next symbol starts */
    uint8_t symbols;       /* before that one */
    uint8_t to_invert;     /* bits of a symbol that is 0 */
    uint8_t parity;        /* of the header so far */
    uint32_t field;        /* the symbols to come, from the top bit down */
    uint32_t remainder;    /* of the header so far */
#ifndef SECC_WINDOW
    secc_deficit deficit; /* of the store, after every bit so far */
#endif
    secc_source source;
    secc_encoder encoder;
} secc_tx;

void secc_tx_init(secc_tx *tx);

/* Hands over a packet of 1 to 65,535 bytes. Its frame starts as soon as the filler allows.
 *
 * Returns 1, or 0 if the packet is empty or the transmitter is busy. The payload is not copied:
 * leave it unchanged while the transmitter is busy.
 */
uint8_t secc_tx_send(secc_tx *tx, const uint8_t *payload, uint16_t size);

/* Returns 1 from secc_tx_send until secc_tx_bit has returned the frame's last bit, and else 0. */
uint8_t secc_tx_busy(const secc_tx *tx);

/* Returns the next bit on air: 1 for carrier or light on, 0 for off. Call it once for each bit.
 * Without a packet it returns filler, so the code's guarantee holds for as long as you call it.
 */
uint8_t secc_tx_bit(secc_tx *tx);

#ifdef __cplusplus
}
#endif

#endif
