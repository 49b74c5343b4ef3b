/* A bank of two-pole resonators in plain arrays, for the compiler to vectorise.
   Usage: modal MODES */
#include <math.h>
#include <string.h>

#include "timing.h"

static long modes;
static float *last, *older, *a1, *a2, *gain;

static float *zeros(long count) {
    long bytes = (count * sizeof(float) + 127) / 64 * 64;
    return memset(aligned_alloc(64, bytes), 0, bytes);
}

/* One sample. The new outputs replace the older of the two that are kept. */
static inline float step(const float *restrict last, float *restrict older, const float *restrict a1,
                         const float *restrict a2, const float *restrict gain, float input, long modes) {
    float sum = 0;
    for (long i = 0; i < modes; i++) {
        older[i] = a1[i] * last[i] - a2[i] * older[i] + gain[i] * input;
        sum += older[i];
    }
    return sum;
}

static void render(float *input, float *output) {
    for (int i = 0; i < BLOCK; i++) {
        output[i] = step(last, older, a1, a2, gain, input[i], modes);
        float *newest = older;
        older = last;
        last = newest;
    }
}

int main(int count, char **arguments) {
    if (count != 2) return 2;
    modes = atol(arguments[1]);
    last = zeros(modes), older = zeros(modes);
    a1 = zeros(modes), a2 = zeros(modes), gain = zeros(modes);
    for (long i = 0; i < modes; i++) {
        float decay = 0.9995f;
        a1[i] = 2 * decay * cosf(0.8f + 0.7f * noise());
        a2[i] = decay * decay;
        gain[i] = noise();
    }
    return time_peer(render);
}
