"""tempo.py BUNDLE: a tremolo of one swing a beat follows DawDreamer's tempo."""

import os
import sys
import tempfile

import dawdreamer
import numpy as np
from support import PURE, preset_of, state_of

TREMOLO = 'modulator = [{ name = "m", kind = "vibrato", to = "mic.gain", depth = 6, beats = 1 }]'
RATE = 44100
engine = dawdreamer.RenderEngine(RATE, 512)
plugin = engine.make_plugin_processor("cymatic", os.path.abspath(sys.argv[1]))
with tempfile.NamedTemporaryFile(suffix=".vstpreset", buffering=0) as preset:
    preset.write(preset_of(state_of(PURE.replace("treble_decay = 0.05", "treble_decay = 20") + TREMOLO)))
    plugin.load_vst3_preset(preset.name)
plugin.add_midi_note(69, 100, 0, 9)
engine.load_graph([(plugin, [])])

for tempo in (93, 171):
    engine.set_bpm(tempo)
    engine.render(8)
    # The level in dB, 100 times a second, with its decay taken off.
    levels = 20 * np.log10(np.abs(engine.get_audio()[0, : 8 * RATE]).reshape(800, -1).max(axis=1)[20:])
    times = np.arange(len(levels))
    levels -= np.polyval(np.polyfit(times, levels, 1), times)
    heard = np.argmax(np.abs(np.fft.rfft(levels * np.hanning(len(levels)), 60000))) / 10
    print(f"At {tempo} beats a minute it swings {heard} times.")
    assert abs(heard - tempo) < 0.5
