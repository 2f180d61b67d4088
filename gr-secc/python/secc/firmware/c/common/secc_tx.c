/* The transmitter. See secc_tx.h for its use, and gr-secc's docs/frame.md for the format. */

#include "secc_tx.h"

#include "secc_encoder.h"
#include "secc_source.h"
#include "secc_table.h"

enum { FILLER, HEAD, BODY };

#define TOP_BIT 0x80000000UL

/* Of the header's (63, 39) BCH code, less its leading term, and moved up to the top bit. */
#define BCH_GENERATOR ((0166623567UL & 0xFFFFFFUL) << 8)

/* The bits after a symbol that give the head the code's share of ones. */
#ifdef SECC_EVERY_GAP
#define GAP_AFTER(symbol) SECC_EVERY_GAP
#else
#define GAP_AFTER(symbol) SECC_FLASH_BYTE(&secc_gaps[symbol])
#endif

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

/* Returns a bit of the head in which every symbol is 1. */
static uint8_t resting_bit(uint16_t place)
{
    return (uint8_t)(SECC_FLASH_BYTE(&secc_resting_head[place / 8]) << place % 8) >> 7;
}

static uint8_t head_bit(secc_tx *tx)
{
    uint8_t bit = resting_bit(tx->place);

    if (tx->place == tx->symbol_place && tx->symbols < SECC_HEAD_SYMBOLS) {
        tx->to_invert = head_symbol(tx) ? 0 : 2;
        tx->symbol_place += (uint8_t)(2 + GAP_AFTER(tx->symbols));
        tx->symbols++;
    }
    if (tx->to_invert != 0) {
        tx->to_invert--;
        bit ^= 1;
    }
    if (++tx->place == SECC_BODY_START) {
        tx->place = 0;
        tx->part = BODY;
    }
    return bit;
}

static uint8_t body_bit(secc_tx *tx)
{
    uint8_t bit = encoder_bit(&tx->encoder, &tx->source);

    if (encoder_done(&tx->encoder, &tx->source)) {
        tx->part = FILLER;
        tx->busy = 0;
    }
    return bit;
}

#ifdef SECC_WINDOW
/* Filler is whole subblocks, each the start of the resting head. */

static uint8_t may_start_frame(const secc_tx *tx)
{
    return tx->place == 0;
}

static uint8_t filler_bit(secc_tx *tx)
{
    uint8_t bit = resting_bit(tx->place);

    if (++tx->place == SECC_WINDOW)
        tx->place = 0;
    return bit;
}

#else
/* Filler steers the store to a level from which a head is legal. */

static uint8_t may_start_frame(const secc_tx *tx)
{
    return (secc_deficit)(tx->deficit - SECC_HEAD_LOWEST) <= SECC_HEAD_HIGHEST - SECC_HEAD_LOWEST;
}

static uint8_t filler_bit(const secc_tx *tx)
{
    return tx->deficit >= SECC_FILLER_THRESHOLD;
}

#endif

static void start_frame(secc_tx *tx)
{
    tx->part = HEAD;
    tx->symbols = 0;
    tx->symbol_place = 0;
    source_open(&tx->source, tx->payload, tx->size);
    encoder_start(&tx->encoder, &tx->source);
}

void secc_tx_init(secc_tx *tx)
{
    secc_clear(tx, sizeof *tx);
    tx->part = FILLER;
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

    if (tx->part != FILLER) {
        source_prepare(&tx->source);
        encoder_prepare(&tx->encoder, &tx->source);
    } else if (tx->busy && may_start_frame(tx)) {
        start_frame(tx);
    }

    if (tx->part == HEAD)
        bit = head_bit(tx);
    else if (tx->part == BODY)
        bit = body_bit(tx);
    else
        bit = filler_bit(tx);
#ifndef SECC_WINDOW
    tx->deficit = deficit_after(tx->deficit, bit);
#endif
    return bit;
}
