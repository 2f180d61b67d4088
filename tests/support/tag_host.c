/* Runs the firmware on the host, on buffers of exactly their size, so that a sanitizer sees any
 * access beyond them. Numbers on standard input are 16 bits in the machine's order.
 *
 *   tag_host rx SIZE TICKS_PER_BIT   reads pairs of level and ticks; prints, for each packet, the
 *                                    number of the pair that gave it and its bytes in hex
 *   tag_host tx                      reads a number of filler bits, a size and that many bytes,
 *                                    again and again; prints the bits on air
 */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "secc_rx.h"
#include "secc_tx.h"

static int receive(uint16_t size, uint16_t ticks_per_bit)
{
    uint8_t *buffer = malloc(size);
    secc_rx *rx = malloc(sizeof *rx);
    uint16_t run[2];

    secc_rx_init(rx, buffer, size, ticks_per_bit);
    for (long call = 0; fread(run, sizeof run, 1, stdin) == 1; call++) {
        uint16_t length = secc_rx_run(rx, (uint8_t)run[0], run[1]);

        if (length == 0)
            continue;
        printf("%ld ", call);
        for (uint16_t i = 0; i < length; i++)
            printf("%02x", buffer[i]);
        putchar('\n');
    }
    free(rx);
    free(buffer);
    return EXIT_SUCCESS;
}

static int transmit(void)
{
    secc_tx *tx = malloc(sizeof *tx);
    uint16_t order[2];

    secc_tx_init(tx);
    while (fread(order, sizeof order, 1, stdin) == 1) {
        uint16_t size = order[1];
        uint8_t *payload = malloc(size);

        for (uint16_t i = 0; i < order[0]; i++)
            putchar('0' + secc_tx_bit(tx));
        if (fread(payload, 1, size, stdin) != size)
            return EXIT_FAILURE;
        if (secc_tx_send(tx, payload, size) != (size != 0))
            return EXIT_FAILURE;
        while (secc_tx_busy(tx)) {
            if (secc_tx_send(tx, payload, 1))
                return EXIT_FAILURE;
            putchar('0' + secc_tx_bit(tx));
        }
        free(payload);
    }
    free(tx);
    return EXIT_SUCCESS;
}

int main(int argc, char **argv)
{
    if (argc == 4 && strcmp(argv[1], "rx") == 0)
        return receive((uint16_t)atol(argv[2]), (uint16_t)atol(argv[3]));
    return argc == 2 && strcmp(argv[1], "tx") == 0 ? transmit() : EXIT_FAILURE;
}
