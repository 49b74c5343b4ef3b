// The Faust architecture file that times a program with one input and one output.
#include <algorithm>
#include <cmath>
#include "faust/dsp/dsp.h"
#include "faust/gui/UI.h"
#include "faust/gui/meta.h"
#include "timing.h"
<<includeIntrinsic>>
<<includeclass>>

static mydsp program;

int main() {
    program.init(48000);
    return time_peer([](float *input, float *output) { program.compute(BLOCK, &input, &output); });
}
