/* An ATmega328P on simavr, and a count of the cycles that it is awake. */

#ifndef SIMULATED_CHIP_H
#define SIMULATED_CHIP_H

#include <stdio.h>
#include <stdlib.h>

#include <avr_ioport.h>
#include <sim_avr.h>
#include <sim_elf.h>

#define RETURN_ADDRESS_BYTES 2

/* By the data sheet. simavr starts an interrupt in no time. */
#define RESPONSE_CYCLES 4
#define WAKING_CYCLES 4

static void do_not_wait(avr_t *avr, avr_cycle_count_t cycles)
{
}

static void stay_quiet(avr_t *avr, const int level, const char *format, va_list arguments)
{
    if (level <= LOG_ERROR)
        vfprintf(stderr, format, arguments);
}

static avr_t *new_chip(const char *path)
{
    elf_firmware_t *program = calloc(1, sizeof *program);
    avr_t *avr;

    avr_global_logger_set(stay_quiet);
    if (elf_read_firmware(path, program) != 0)
        exit(EXIT_FAILURE);
    avr = avr_make_mcu_by_name("atmega328p");
    avr_init(avr);
    avr_load_firmware(avr, program);
    avr->sleep = do_not_wait;
    return avr;
}

static avr_irq_t *pin(avr_t *avr, char port, int number)
{
    return avr_io_getirq(avr, AVR_IOCTL_IOPORT_GETIRQ(port), number);
}

static int stack_pointer(const avr_t *avr)
{
    return avr->data[R_SPH] << 8 | avr->data[R_SPL];
}

/* Runs one instruction, or sleeps until the next event. Returns the cycles that it was awake. */
static avr_cycle_count_t step_chip(avr_t *avr)
{
    avr_cycle_count_t before = avr->cycle, awake = 0;
    int asleep = avr->state == cpu_Sleeping;
    int interrupts = avr->interrupts.running_ptr;

    if (avr_run(avr) >= cpu_Done)
        exit(EXIT_FAILURE);
    if (!asleep && avr->state != cpu_Sleeping)
        awake += avr->cycle - before;
    if (avr->interrupts.running_ptr > interrupts)
        awake += asleep ? WAKING_CYCLES + RESPONSE_CYCLES : RESPONSE_CYCLES;
    return awake;
}

#endif
