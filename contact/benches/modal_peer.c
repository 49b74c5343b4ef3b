/* The peer: a bank of two-pole resonators in plain arrays, for the compiler to vectorise.
   Usage: modal_peer MODES BLOCKS. Prints the thread CPU seconds that those blocks took. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { BLOCK = 256 };

static double cpu_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return now.tv_sec + 1e-9 * now.tv_nsec;
}

static float noise(void) { return 2.0f * rand() / RAND_MAX - 1.0f; }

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

int main(int count, char **arguments) {
    if (count != 3) return 2;
    long modes = atol(arguments[1]), blocks = atol(arguments[2]);
    float *last = zeros(modes), *older = zeros(modes);
    float *a1 = zeros(modes), *a2 = zeros(modes), *gain = zeros(modes);
    float input[BLOCK];
    volatile float output[BLOCK];
    for (int i = 0; i < BLOCK; i++) input[i] = 1e-3f * noise();
    for (long i = 0; i < modes; i++) {
        float decay = 0.9995f;
        a1[i] = 2 * decay * cosf(0.8f + 0.7f * noise());
        a2[i] = decay * decay;
        gain[i] = noise();
    }

    double start = cpu_seconds();
    for (long block = 0; block < blocks; block++) {
        for (int i = 0; i < BLOCK; i++) {
            output[i] = step(last, older, a1, a2, gain, input[i], modes);
            float *newest = older;
            older = last;
            last = newest;
        }
    }
    printf("%.6f\n", cpu_seconds() - start);
    return output[0] == 0;
}
