"""What the scripts that drive other people's hosts share."""

import json
import zlib

import numpy as np

# One string whose fundamental alone rings on.
PURE = """format = 1
keyboard = { lowest = "A2", highest = "A5" }
body = [{ name = "string", pitch = "A3", decay = 20, treble_decay = 0.05 }]
exciter = [{ name = "pluck", kind = "pluck", on = "string", at = [0.5] }]
mic = [{ name = "mic", on = "string", at = [0.5], gain = -12 }]
macro = [{ name = "tune", value = 0.5, targets = [{ to = "keyboard.detune", range = [-200, 200] }] }]
"""


def state_of(instrument):
    """A saved state, as the manual describes it."""
    state = dict(title="Test", instrument=instrument, is_edited=True, tuning=None, knobs=[], editor_size=[1280, 800], sounds=[])
    body = json.dumps(state).encode() + b"\n"
    return b"cymatic-state 1 %08x\n" % zlib.crc32(body) + body


def pitch(samples, rate):
    """Of the strongest partial, in MIDI semitones."""
    size = 1 << 20
    spectrum = np.abs(np.fft.rfft(samples * np.hanning(len(samples)), size))
    return 69 + 12 * np.log2(np.argmax(spectrum) * rate / size / 440)
