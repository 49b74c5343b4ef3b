"""editor.py BUNDLE PICTURE: cuts the string in the editor inside DawDreamer, and hears that in a bounce.

It needs a display with a window manager. A string that has been cut has a free end, and so loses its even harmonics.
"""

import os
import subprocess
import sys

import dawdreamer
import numpy as np

RATE, HZ = 48000, 220
bundle, picture = sys.argv[1:]
engine = dawdreamer.RenderEngine(RATE, 512)
plugin = engine.make_plugin_processor("cymatic", os.path.abspath(bundle))
plugin.add_midi_note(57, 100, 0.1, 1.0)
engine.load_graph([(plugin, [])])

# It turns the second macro, takes the scissors, cuts, looks at the Plug-in tab, and closes the host's window.
HAND = """
editor=$(xdotool search --sync --onlyvisible --name '^Cymatic$')
xdotool sleep 4 mousemove --window $editor 1133 205 sleep 2 mousedown 1
xdotool sleep 2 mousemove_relative 0 10 sleep 2 mousemove_relative 0 10 sleep 2 mouseup 1
for place in '243 233' '737 400' '1234 69'; do
    xdotool sleep 4 mousemove --window $editor $place sleep 2 click 1
done
xdotool sleep 5 mousemove 0 0 sleep 2
host=$(xdotool search --name '^DawDreamer: ')
import -frame -window $host -depth 8 +dither -colors 255 "png8:$0"
xdotool mousemove --window $host -- 1270 -10 click 1
"""


def bounce():
    engine.render(1.1)
    return engine.get_audio().copy()


def harmonics(sound):
    """The levels of the first three, in dB."""
    held = sound[0, RATE // 5 : RATE]
    spectrum = np.abs(np.fft.rfft(held * np.hanning(len(held)), RATE)) / len(held) * 4
    return np.array([20 * np.log10(spectrum[n * HZ - 3 : n * HZ + 4].max()) for n in (1, 2, 3)])


whole = bounce()
assert np.array_equal(whole, bounce()), "two bounces differ"
with subprocess.Popen(["bash", "-c", HAND, picture]):
    plugin.open_editor()
assert plugin.get_parameter(1) < 0.49, "the host was not told of the knob"
cut = bounce()
assert np.array_equal(cut, bounce()), "two bounces differ after the cut"
before, after = harmonics(whole), harmonics(cut)
print("Harmonics in dB, whole:", before.round(1), "and cut:", after.round(1))
assert abs(after[0] - before[0]) < 10 and after[1] < before[1] - 30, "the cut is not heard"
