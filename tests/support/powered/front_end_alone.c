/* The front end with its store held at one voltage, as in front_end.cir.
 *
 * Standard input holds the source's amplitudes as floats. For each, it prints the current into the
 * store, the envelope, the threshold and the comparator's output.
 */

#include "front_end.h"

int main(int argc, char **argv)
{
    static front_end front;
    double store = setting(argv, "store"), step = 1 / setting(argv, "sample_rate");
    float source;

    front_end_init(&front, argv);
    while (fread(&source, sizeof source, 1, stdin) == 1) {
        double amps = front_end_step(&front, source, store, step);

        printf("%g %g %g %d\n", amps, front.envelope, front.threshold, front.level);
    }
    return EXIT_SUCCESS;
}
