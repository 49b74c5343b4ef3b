"""What the scripts that drive other people's hosts share."""

import json
import struct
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


def preset_of(state):
    """A .vstpreset for Cymatic: a header with the class's id, the state, and a list of the chunks."""
    head = struct.pack("<4si32sq", b"VST3", 1, b"6F3B92C41D5A4E07A8C257E1903DB64F", 48 + len(state))
    return head + state + struct.pack("<4si4sqq", b"List", 1, b"Comp", 48, len(state))


def pitch(samples, rate):
    """Of the strongest partial, in MIDI semitones."""
    size = 1 << 20
    spectrum = np.abs(np.fft.rfft(samples * np.hanning(len(samples)), size))
    return 69 + 12 * np.log2(np.argmax(spectrum) * rate / size / 440)
