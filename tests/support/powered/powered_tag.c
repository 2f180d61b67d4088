/* A whole tag, from an empty store: the front end, a supervisor, an ATmega328P on simavr, an FRAM.
 *
 * Standard input holds the source's amplitudes as floats. Each line of output is an event:
 *
 *   volts TIME LOWEST HIGHEST   the store, over the last 10 ms
 *   start TIME                  the supervisor lifts the reset
 *   brown-out TIME              and asserts it
 *   write TIME ADDRESS BYTE     to the FRAM
 *   call ADDRESS CYCLES         one of the timed functions returned; interrupts are not counted
 *   whole TIME                  the program raised PD5, which ends the simulation
 *   awake CYCLES                at the end: all that were not slept
 */

#include "../simulated_chip.h"
#include "fram.h"
#include "front_end.h"

#define REPORT_SECONDS 0.01
#define RAM_START 0x100
#define PORTD_ADDRESS 0x2B
#define WHOLE_MASK (1 << 5)

enum { TIMED_FUNCTIONS = 3 };

typedef struct {
    avr_t *avr;
    double due; /* the cycle up to which it should have run */
    avr_flashaddr_t timed[TIMED_FUNCTIONS], called;
    int stack_at_call; /* or 0 outside the timed functions */
    long spent;
} processor;

/* A sleeping simavr skips to its next timer, so there must be one at the sample's end. */
static avr_cycle_count_t end_sample(avr_t *avr, avr_cycle_count_t when, void *unused)
{
    return when + 1;
}

/* It takes a new chip, since simavr's own reset leaves some of the pins' state behind. */
static void start(processor *cpu, char **arguments)
{
    const char *names[TIMED_FUNCTIONS] = {"secc_file_init", "secc_file_accept", "secc_file_poll"};
    avr_t *avr = cpu->avr = new_chip(text_setting(arguments, "program"));

    for (int i = 0; i < TIMED_FUNCTIONS; i++)
        cpu->timed[i] = setting(arguments, names[i]);
    for (int address = RAM_START; address <= avr->ramend; address++)
        avr->data[address] = rand();
    cpu->due = avr->cycle;
    cpu->stack_at_call = 0;
}

static void time_calls(processor *cpu, long cycles)
{
    avr_t *avr = cpu->avr;
    int stack = stack_pointer(avr);

    if (avr->interrupts.running_ptr != 0)
        return;
    cpu->spent += cycles;
    if (cpu->stack_at_call != 0 && stack == cpu->stack_at_call + RETURN_ADDRESS_BYTES) {
        printf("call %u %ld\n", cpu->called, cpu->spent);
        cpu->stack_at_call = 0;
    }
    for (int i = 0; i < TIMED_FUNCTIONS; i++) {
        if (avr->pc == cpu->timed[i]) {
            cpu->called = avr->pc;
            cpu->stack_at_call = stack;
            cpu->spent = 0;
        }
    }
}

/* Returns how many of the cycles it was awake. */
static long run(processor *cpu, double cycles)
{
    avr_t *avr = cpu->avr;
    long awake = 0;

    cpu->due += cycles;
    if (avr->cycle + 1 < cpu->due)
        avr_cycle_timer_register(avr, cpu->due - avr->cycle, end_sample, NULL);
    while (avr->cycle < cpu->due) {
        long spent = step_chip(avr);

        awake += spent;
        time_calls(cpu, spent);
    }
    return awake;
}

int main(int argc, char **argv)
{
    static front_end front;
    static processor cpu;
    static fram memory;
    const double step = 1 / setting(argv, "sample_rate"), clock = setting(argv, "clock");
    const double farads = setting(argv, "capacitance"), load = setting(argv, "load");
    const double low = setting(argv, "low"), high = setting(argv, "high");
    const double start_volts = setting(argv, "start_volts");
    const double cycle_energy = setting(argv, "cycle_energy");
    const double byte_energy = setting(argv, "byte_energy");
    const long report_samples = lround(REPORT_SECONDS / step);
    double time = 0, volts = 0, lowest = 0, highest = 0;
    long samples = 0, awake = 0;
    int running = 0;
    float source;

    front_end_init(&front, argv);
    fram_init(&memory, &time);
    while (fread(&source, sizeof source, 1, stdin) == 1) {
        double coulombs = front_end_step(&front, source, volts, step) * step;

        time = ++samples * step;
        if (running) {
            long bytes = memory.bytes_moved, cycles;

            avr_raise_irq(pin(cpu.avr, 'B', 0), front.level);
            awake += cycles = run(&cpu, clock * step);
            bytes = memory.bytes_moved - bytes;
            coulombs -= (load * step + cycles * cycle_energy + bytes * byte_energy) / volts;
        }
        volts = fmin(volts + coulombs / farads, high);
        lowest = fmin(lowest, volts);
        highest = fmax(highest, volts);
        if (samples % report_samples == 0) {
            printf("volts %f %f %f\n", time, lowest, highest);
            lowest = highest = volts;
        }

        if (running && volts < low) {
            running = 0;
            fram_lose_power(&memory);
            printf("brown-out %f\n", time);
        } else if (running && cpu.avr->data[PORTD_ADDRESS] & WHOLE_MASK) {
            printf("whole %f\n", time);
            break;
        } else if (!running && volts >= start_volts) {
            running = 1;
            start(&cpu, argv);
            fram_connect(&memory, cpu.avr);
            printf("start %f\n", time);
        }
    }
    printf("awake %ld\n", awake);
    return EXIT_SUCCESS;
}
