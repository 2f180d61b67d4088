/* The circuit of front_end.cir, followed by its envelope and not by each cycle of the carrier.
 *
 * The tank passes only the carrier's fundamental, so every diode sees a sine on top of a slow
 * bias. Its mean current charges a capacitor, and its fundamental loads the source.
 */

#ifndef FRONT_END_H
#define FRONT_END_H

#include <math.h>

#include "settings.h"

/* An HSMS-285x at 27 C. */
#define SATURATION_AMPS 3e-6
#define SLOPE_VOLTS (1.06 * 0.025865)
#define SERIES_OHMS 25.0

/* The currents are tabulated by the sine's amplitude, and by the diode's voltage at its peak. */
enum { AMPLITUDES = 64, PEAKS = 161, PHASES = 24, NEWTON_STEPS = 12, BISECTIONS = 16 };
#define AMPLITUDE_STEP 0.04
#define PEAK_STEP 0.004
#define LOWEST_PEAK (-0.32) /* under which a diode only leaks */
#define HIGHEST_PEAK (LOWEST_PEAK + (PEAKS - 1) * PEAK_STEP)

typedef struct {
    double mean, fundamental;
} currents;

typedef struct {
    double source_ohms, r1, c1, r2, r3, c2, r4, r5, offset;
    double envelope, threshold;
    int level; /* the comparator's output */
    currents table[AMPLITUDES][PEAKS];
} front_end;

static double diode_amps(double volts)
{
    double junction = fmin(volts, HIGHEST_PEAK), correction = 1;

    for (int i = 0; i < NEWTON_STEPS && fabs(correction) > 1e-7; i++) {
        double drop = SERIES_OHMS * SATURATION_AMPS * exp(junction / SLOPE_VOLTS);

        correction = junction + drop - SERIES_OHMS * SATURATION_AMPS - volts;
        junction -= correction / (1 + drop / SLOPE_VOLTS);
    }
    return SATURATION_AMPS * expm1(junction / SLOPE_VOLTS);
}

static void front_end_init(front_end *front, char **arguments)
{
    front->source_ohms = setting(arguments, "source_ohms");
    front->r1 = setting(arguments, "r1");
    front->c1 = setting(arguments, "c1");
    front->r2 = setting(arguments, "r2");
    front->r3 = setting(arguments, "r3");
    front->c2 = setting(arguments, "c2");
    front->r4 = setting(arguments, "r4");
    front->r5 = setting(arguments, "r5");
    front->offset = setting(arguments, "offset");
    for (int phase = 0; phase < PHASES; phase++) {
        double cosine = cos(M_PI * (phase + 0.5) / PHASES);

        for (int a = 0; a < AMPLITUDES; a++) {
            for (int p = 0; p < PEAKS; p++) {
                double peak = LOWEST_PEAK + p * PEAK_STEP;
                double amps = diode_amps(peak - a * AMPLITUDE_STEP * (1 - cosine));

                front->table[a][p].mean += amps / PHASES;
                front->table[a][p].fundamental += 2 * cosine * amps / PHASES;
            }
        }
    }
}

static inline currents between(currents low, currents high, double share)
{
    return (currents){low.mean + share * (high.mean - low.mean),
                      low.fundamental + share * (high.fundamental - low.fundamental)};
}

static inline double within(double value, double size)
{
    return value < 0 ? 0 : value > size - 1.000001 ? size - 1.000001 : value;
}

static inline currents diode(const front_end *front, double amplitude, double peak)
{
    double a = within(amplitude * (1 / AMPLITUDE_STEP), AMPLITUDES);
    double p = within((peak - LOWEST_PEAK) * (1 / PEAK_STEP), PEAKS);
    const currents *low = &front->table[(int)a][(int)p], *high = &front->table[(int)a + 1][(int)p];

    return between(between(low[0], low[1], p - (int)p), between(high[0], high[1], p - (int)p),
                   a - (int)a);
}

/* Returns the current into the store. `source` is the open-circuit amplitude.
 *
 * The step is backward Euler's, since a diode charges C1 far faster than a sample lasts. All follows
 * from the detector's peak voltage, so that is bisected until the source's current is accounted for.
 */
static double front_end_step(front_end *front, double source, double store, double seconds)
{
    double output = front->level * store, feedback = 1 / (front->r4 + front->r5);
    double ohms = 1 / (front->c1 / seconds + 1 / front->r1 + 1 / front->r2 + feedback);
    double amps = front->envelope * front->c1 / seconds + front->threshold / front->r2 +
                  output * feedback;
    double low = -fabs(front->envelope) - PEAK_STEP, high = HIGHEST_PEAK, envelope = 0, plus;
    currents doubler = {0, 0};

    for (int i = 0; i < BISECTIONS; i++) {
        double peak = (low + high) / 2, amplitude;
        currents detector = diode(front, front->envelope + peak, peak);

        envelope = (amps + detector.mean) * ohms;
        amplitude = envelope + peak;
        doubler = diode(front, amplitude, amplitude - store / 2); /* each of its two diodes */
        if (source - amplitude >
            front->source_ohms * (2 * doubler.fundamental + detector.fundamental))
            low = peak;
        else
            high = peak;
    }
    front->envelope = envelope;
    front->threshold += seconds / front->c2 *
                        ((envelope - front->threshold) / front->r2 - front->threshold / front->r3);
    plus = envelope + (output - envelope) * front->r4 * feedback;
    front->level = plus + front->offset > front->threshold;
    return doubler.mean;
}

#endif
