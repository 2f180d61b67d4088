/* Uses every released name of the firmware, with its released type. It sends standard input as one
 * packet, and prints each bit as a byte and then what the receiver makes of them. */

#include <stdio.h>

#include "secc_rx.h"
#include "secc_tx.h"

static void (*const rx_init)(secc_rx *, uint8_t *, uint16_t, uint16_t) = secc_rx_init;
static uint16_t (*const rx_run)(secc_rx *, uint8_t, uint16_t) = secc_rx_run;
static void (*const tx_init)(secc_tx *) = secc_tx_init;
static uint8_t (*const tx_send)(secc_tx *, const uint8_t *, uint16_t) = secc_tx_send;
static uint8_t (*const tx_busy)(const secc_tx *) = secc_tx_busy;
static uint8_t (*const tx_bit)(secc_tx *) = secc_tx_bit;

#if SECC_BIT_RATE != 10000 || SECC_BODY_START < 192
#error "a released constant has changed"
#endif

int main(void)
{
    static uint8_t payload[4096], buffer[4096];
    const uint16_t ticks_per_bit = 1000000 / SECC_BIT_RATE;
    uint16_t received = 0;
    secc_rx rx;
    secc_tx tx;

    rx_init(&rx, buffer, sizeof buffer, ticks_per_bit);
    tx_init(&tx);
    if (!tx_send(&tx, payload, (uint16_t)fread(payload, 1, sizeof payload, stdin)))
        return 1;
    while (tx_busy(&tx)) {
        uint8_t bit = tx_bit(&tx);

        putchar(bit);
        received |= rx_run(&rx, bit, ticks_per_bit);
    }
    fwrite(buffer, 1, received, stdout);
    return 0;
}
