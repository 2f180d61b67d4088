/* A serial FRAM on the ATmega328P's SPI, selected by PB2. It prints "write TIME ADDRESS BYTE". */

#ifndef FRAM_H
#define FRAM_H

#include "../simulated_chip.h"

enum { FRAM_BYTES = 32768, FRAM_WRITE = 2, FRAM_READ = 3, FRAM_WRITE_ENABLE = 6 };
enum { SPSR_ADDRESS = 0x4D, SPDR_ADDRESS = 0x4E, SPIF_MASK = 0x80 };
#define CYCLES_PER_SPI_BYTE 17 /* at half the clock */

typedef struct {
    const double *time;
    uint8_t memory[FRAM_BYTES];
    int selected, writable, shifting;
    uint8_t command, sent;
    unsigned address;
    long count, bytes_moved; /* since it was selected, and in all */
} fram;

static int fram_is_writing(const fram *chip)
{
    return chip->selected && chip->writable && chip->command == FRAM_WRITE && chip->count >= 3;
}

static void fram_store(fram *chip, uint8_t byte)
{
    chip->memory[chip->address % FRAM_BYTES] = byte;
    printf("write %f %u %u\n", *chip->time, chip->address++ % FRAM_BYTES, byte);
}

static avr_cycle_count_t fram_end_byte(avr_t *avr, avr_cycle_count_t when, void *context)
{
    fram *chip = context;

    if (fram_is_writing(chip))
        fram_store(chip, chip->sent);
    else if (chip->count == 0)
        chip->command = chip->sent;
    else if (chip->count < 3)
        chip->address = chip->address << 8 | chip->sent;
    else if (chip->selected && chip->command == FRAM_READ)
        avr->data[SPDR_ADDRESS] = chip->memory[chip->address++ % FRAM_BYTES];
    chip->count++;
    chip->bytes_moved++;
    chip->shifting = 0;
    avr->data[SPSR_ADDRESS] |= SPIF_MASK;
    return 0;
}

static void fram_start_byte(avr_t *avr, avr_io_addr_t address, uint8_t byte, void *context)
{
    fram *chip = context;

    chip->sent = byte;
    chip->shifting = 1;
    avr->data[SPSR_ADDRESS] &= ~SPIF_MASK;
    avr_cycle_timer_register(avr, CYCLES_PER_SPI_BYTE, fram_end_byte, chip);
}

static void fram_select(avr_irq_t *irq, uint32_t high, void *context)
{
    fram *chip = context;

    if (chip->selected == !high)
        return;
    if (high && chip->command != FRAM_READ)
        chip->writable = chip->command == FRAM_WRITE_ENABLE;
    chip->selected = !high;
    chip->count = chip->command = 0;
}

/* The byte that is on its way may hold anything. */
static void fram_lose_power(fram *chip)
{
    if (chip->shifting && fram_is_writing(chip))
        fram_store(chip, rand());
    chip->selected = chip->writable = chip->shifting = 0;
}

static void fram_init(fram *chip, const double *time)
{
    chip->time = time;
    for (int i = 0; i < FRAM_BYTES; i++)
        chip->memory[i] = rand();
}

/* It takes the data register from simavr's own SPI, which spends 100 us on a byte at any speed. */
static void fram_connect(fram *chip, avr_t *avr)
{
    avr->io[AVR_DATA_TO_IO(SPDR_ADDRESS)].r.c = NULL;
    avr->io[AVR_DATA_TO_IO(SPDR_ADDRESS)].w.c = fram_start_byte;
    avr->io[AVR_DATA_TO_IO(SPDR_ADDRESS)].w.param = chip;
    avr_irq_register_notify(pin(avr, 'B', 2), fram_select, chip);
}

#endif
