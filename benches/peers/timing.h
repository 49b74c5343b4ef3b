/* Times a peer for about 30 ms of this thread's CPU time, and prints its steps a second. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#ifdef __SSE__
#include <xmmintrin.h>
#endif

enum { BLOCK = 256 };

static double cpu_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return now.tv_sec + 1e-9 * now.tv_nsec;
}

/* From -1 to 1. */
static float noise(void) {
    static uint32_t seed = 1;
    seed = seed * 1664525u + 1013904223u;
    return (int32_t)seed * (1.0f / 2147483648.0f);
}

/* `render` advances BLOCK steps. Fails if its output is silent or has blown up. */
static int time_peer(void (*render)(float *input, float *output)) {
    static float input[BLOCK], output[BLOCK];
#ifdef __SSE__
    _mm_setcsr(_mm_getcsr() | 0x8040); /* no denormals */
#endif
    for (int step = 0; step < BLOCK; step++) input[step] = 1e-3f * noise();
    double seconds = 0;
    long blocks = 1;
    for (;; blocks *= 2) {
        double start = cpu_seconds();
        for (long block = 0; block < blocks; block++) render(input, output);
        seconds = cpu_seconds() - start;
        if (seconds > 0.02) break;
    }
    printf("%f\n", blocks * BLOCK / seconds);
    union { float value; uint32_t bits; } last = {output[BLOCK - 1]}; /* survives -ffast-math */
    return last.bits == 0 || (last.bits >> 23 & 0xff) == 0xff;
}
