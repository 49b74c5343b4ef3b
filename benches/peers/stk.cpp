/* One sounding voice of the Synthesis ToolKit, at A3. Usage: stk Bowed|Clarinet|StifKarp|Flute|Brass */
#include <string>
#include "Bowed.h"
#include "Brass.h"
#include "Clarinet.h"
#include "Flute.h"
#include "StifKarp.h"
#include "timing.h"

/* Its type is known, so that the compiler can inline its tick. */
template <class Voice> static int time_voice(Voice &&made) {
    static Voice &voice = made;
    voice.noteOn(220, 0.8);
    return time_peer([](float *, float *output) {
        for (int frame = 0; frame < BLOCK; frame++) output[frame] = voice.Voice::tick();
    });
}

int main(int, char **arguments) {
    using namespace stk;
    Stk::setSampleRate(48000);
    std::string name = arguments[1];
    if (name == "Bowed") return time_voice(Bowed());
    if (name == "Clarinet") return time_voice(Clarinet());
    if (name == "StifKarp") return time_voice(StifKarp());
    if (name == "Flute") return time_voice(Flute(100));
    if (name == "Brass") return time_voice(Brass());
    return 1;
}
