/* Runs a program on simavr's ATmega328P, wired as the firmware's examples expect.
 *
 *   tag_chip ELF CYCLES ROLE FUNCTION VARIABLE
 *
 * ROLE is the level on PD4. Standard input lists the cycles at which the input changes. It starts
 * low, and goes to PB0 for main.c and to PD2 for the sketch.
 * Each line of output is an event:
 *
 *   serial BYTE      the serial port sent it
 *   edge CYCLE       PB1 changed; it starts low
 *   call CYCLES      the function at the address FUNCTION returned; interrupts are not counted
 *   stack BYTES      at the end: the most that the function took, its return address included
 *   awake CYCLES     at the end: all that were not slept
 *   value NUMBER     at the end: the 16 bits at the address VARIABLE
 */

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include <avr_uart.h>

#include "simulated_chip.h"

/* Returns the cycle of the next change, or 0 if there is none. */
static avr_cycle_count_t next_change(void)
{
    uint64_t cycle;

    return scanf("%" SCNu64, &cycle) == 1 ? cycle : 0;
}

static avr_cycle_count_t change_input(avr_t *avr, avr_cycle_count_t when, void *level)
{
    *(int *)level ^= 1;
    avr_raise_irq(pin(avr, 'B', 0), *(int *)level);
    avr_raise_irq(pin(avr, 'D', 2), *(int *)level);
    return next_change();
}

static void note_serial(avr_irq_t *irq, uint32_t byte, void *avr)
{
    printf("serial %" PRIu32 "\n", byte);
}

static void note_output(avr_irq_t *irq, uint32_t level, void *avr)
{
    if (level != irq->value)
        printf("edge %" PRIu64 "\n", ((avr_t *)avr)->cycle);
}

static void wire(avr_t *avr, int role)
{
    avr_ioport_external_t tied = {.name = 'D', .mask = 1 << 4, .value = role << 4};
    avr_cycle_count_t first = next_change();
    uint32_t no_flags = 0;
    static int level;

    avr_ioctl(avr, AVR_IOCTL_UART_SET_FLAGS('0'), &no_flags);
    avr_ioctl(avr, AVR_IOCTL_IOPORT_SET_EXTERNAL('D'), &tied);
    avr_irq_register_notify(avr_io_getirq(avr, AVR_IOCTL_UART_GETIRQ('0'), UART_IRQ_OUTPUT),
                            note_serial, avr);
    avr_irq_register_notify(pin(avr, 'B', 1), note_output, avr);
    if (first != 0)
        avr_cycle_timer_register(avr, first, change_input, &level);
}

static void run(avr_t *avr, avr_cycle_count_t end, avr_flashaddr_t function)
{
    avr_cycle_count_t awake = 0, spent = 0;
    int entry = 0, nesting = 0, deepest = 0;

    while (avr->cycle < end) {
        avr_cycle_count_t before = avr->cycle;
        int inside;

        if (avr->pc == function && entry == 0) {
            entry = stack_pointer(avr) + RETURN_ADDRESS_BYTES;
            nesting = avr->interrupts.running_ptr;
            spent = 0;
        }
        inside = entry != 0 && avr->interrupts.running_ptr == nesting;
        /* With interrupts off the stack pointer may be half written. */
        if (inside && (nesting != 0 || avr->sreg[S_I]) && entry - stack_pointer(avr) > deepest)
            deepest = entry - stack_pointer(avr);
        if (entry != 0 && avr->interrupts.running_ptr <= nesting && stack_pointer(avr) == entry) {
            printf("call %" PRIu64 "\n", spent);
            entry = 0;
        }

        awake += step_chip(avr);
        if (inside)
            spent += avr->cycle - before;
    }
    printf("stack %d\nawake %" PRIu64 "\n", deepest, awake);
}

int main(int argc, char **argv)
{
    const uint8_t *variable;
    avr_t *avr;

    if (argc != 6)
        return EXIT_FAILURE;
    avr = new_chip(argv[1]);
    wire(avr, atoi(argv[3]));
    run(avr, strtoull(argv[2], NULL, 10), strtoul(argv[4], NULL, 10));
    variable = &avr->data[(uint16_t)strtoul(argv[5], NULL, 10)];
    printf("value %d\n", variable[1] << 8 | variable[0]);
    return EXIT_SUCCESS;
}
