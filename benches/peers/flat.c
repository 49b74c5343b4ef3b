/* The baseline: a lattice with fixed walls as one flat loop, in the two-step form
       x' = x + d (x - x_old + a (sum of neighbours - 2 axes x))
   with a and d for each cell, and 0 in the walls. One cell is driven and one is heard.
   Usage: flat NX [NY [NZ]], counting the cells that move. */
#include <string.h>
#include "timing.h"

static int axes;
static long stride_y, stride_z, first, length, driven, heard;
static float *now, *old, *spring, *keep;

static inline __attribute__((always_inline)) void
step(int axes, const float *restrict x, float *restrict x_old, const float *restrict a,
     const float *restrict d, long length, long y, long z) {
    for (long i = 0; i < length; i++) {
        float sum = x[i - 1] + x[i + 1] + (axes > 1 ? x[i - y] + x[i + y] : 0)
                  + (axes > 2 ? x[i - z] + x[i + z] : 0);
        x_old[i] = x[i] + d[i] * (x[i] - x_old[i] + a[i] * (sum - 2 * axes * x[i]));
    }
}

static inline __attribute__((always_inline)) void run(int axes, float *input, float *output) {
    for (int frame = 0; frame < BLOCK; frame++) {
        step(axes, now + first, old + first, spring + first, keep + first, length, stride_y, stride_z);
        float *next = old;
        old = now;
        now = next;
        now[driven] += input[frame];
        output[frame] = now[heard];
    }
}

static void render(float *input, float *output) {
    if (axes == 1) run(1, input, output);
    else if (axes == 2) run(2, input, output);
    else run(3, input, output);
}

static float *zeros(long count) {
    long bytes = (count * 4 + 127) / 64 * 64;
    return memset(aligned_alloc(64, bytes), 0, bytes);
}

int main(int count, char **arguments) {
    axes = count - 1;
    long nx = atol(arguments[1]);
    long ny = axes > 1 ? atol(arguments[2]) : 1, nz = axes > 2 ? atol(arguments[3]) : 1;
    stride_y = nx + 1;
    stride_z = stride_y * (ny + 1);
    first = ((axes == 1 ? 1 : axes == 2 ? stride_y : stride_z) + 15) / 16 * 16;
    length = (nz - 1) * stride_z + (ny - 1) * stride_y + nx;
    long total = length + 2 * first;
    now = zeros(total), old = zeros(total), spring = zeros(total), keep = zeros(total);
    for (long z = 0; z < nz; z++)
        for (long y = 0; y < ny; y++)
            for (long x = 0; x < nx; x++) {
                long cell = first + z * stride_z + y * stride_y + x;
                spring[cell] = 0.2f + 0.02f * noise();
                keep[cell] = 0.9998f + 0.0001f * noise();
            }
    driven = first + nz / 3 * stride_z + ny / 3 * stride_y + nx / 3;
    heard = first + nz / 2 * stride_z + ny / 2 * stride_y + nx / 2;
    return time_peer(render);
}
