/* The transmitter. See secc_tx.h for its use, and gr-secc's docs/frame.md for the format. */

#include "secc_tx.h"

#include "secc_encoder.h"
#include "secc_source.h"
#include "secc_table.h"

enum { FILLER, HEAD, BODY };

#define TOP_BIT 0x80000000UL

/* Of the header's (63, 39) BCH code, less its leading term, and moved up to the top bit. */
#define BCH_GENERATOR ((0166623567UL & 0xFFFFFFUL) << 8)

/* Returns the head's next symbol, and divides the header by the BCH generator on the way. */
static uint8_t head_symbol(secc_tx *tx)
{
    uint8_t symbol, subtract;

    switch (tx->symbols) {
    case SECC_OPENING_AT:
        tx->field = SECC_OPENING;
        break;
    case SECC_IDENTITY_AT:
        tx->field = SECC_IDENTITY << (32 - (SECC_SIZE_AT - SECC_IDENTITY_AT));
        tx->remainder = 0;
        tx->parity = 0;
        break;
    case SECC_SIZE_AT:
        tx->field = (uint32_t)tx->size << 16;
        break;
    case SECC_CHECKS_AT:
        tx->field = tx->remainder;
        break;
    case SECC_PARITY_AT:
        return tx->parity;
    default:
        break;
    }
    symbol = (tx->field & TOP_BIT) != 0;
    subtract = (tx->remainder & TOP_BIT) ? !symbol : symbol;
    tx->field <<= 1;
    tx->remainder <<= 1;
    if (subtract)
        tx->remainder ^= BCH_GENERATOR;
    tx->parity ^= symbol;
    return symbol;
}

/* Returns the next bit of the head's pattern. In filler, and after the header, every symbol is 1. */
static uint8_t pattern_bit(secc_tx *tx)
{
    uint8_t place = tx->place++;

    if (place == 0)
        tx->symbol = tx->part == HEAD && tx->symbols < SECC_HEAD_SYMBOLS ? head_symbol(tx) : 1;
    if (place == SECC_GAP_AFTER(tx->symbols) + 1) {
        tx->place = 0;
        tx->symbols++;
    }
    tx->left--;
    return place < 2 ? tx->symbol ^ place : SECC_GAP_LEVEL;
}

/* Starts a frame if a packet is waiting, and else one more unit of filler. */
static void start_pattern(secc_tx *tx)
{
    tx->symbols = 0;
    tx->place = 0;
    tx->left = SECC_WINDOW;
    if (tx->busy) {
        tx->part = HEAD;
        tx->left = SECC_BODY_START;
        encoder_start(&tx->encoder, source_open(&tx->source, tx->payload, tx->size));
    }
}

void secc_tx_init(secc_tx *tx)
{
    *tx = (secc_tx){.part = FILLER};
}

uint8_t secc_tx_send(secc_tx *tx, const uint8_t *payload, uint16_t size)
{
    if (tx->busy || size == 0)
        return 0;
    tx->payload = payload;
    tx->size = size;
    tx->busy = 1; /* last, as an interrupt may act on it at once */
    return 1;
}

uint8_t secc_tx_busy(const secc_tx *tx)
{
    return tx->busy;
}

uint8_t secc_tx_bit(secc_tx *tx)
{
    uint8_t bit;

    if (tx->part == FILLER && tx->left == 0)
        start_pattern(tx);
    if (tx->part == FILLER)
        return pattern_bit(tx);

    source_prepare(&tx->source);
    if (tx->part == HEAD) {
        bit = pattern_bit(tx);
        if (tx->left == 0)
            tx->part = BODY;
    } else {
        bit = encoder_bit(&tx->encoder, &tx->source);
        if (encoder_done(&tx->encoder, &tx->source)) {
            tx->part = FILLER;
            tx->busy = 0;
            return bit;
        }
    }
    encoder_prepare(&tx->encoder, &tx->source);
    return bit;
}
