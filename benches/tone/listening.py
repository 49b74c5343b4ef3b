"""What the tools beside this file share: running the command, and measuring loudness."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import soundfile
from scipy import signal

COMMAND = os.environ.get("CYMATIC", Path(__file__).resolve().parents[2] / "target/release/cymatic")
RATE = 48000
GAP = 0.1  # Seconds between one note's `silence` and the next note.
# The two stages of K-weighting at 48 kHz, from ITU-R BS.1770.
K_WEIGHTING = [
    [1.53512485958697, -2.69169618940638, 1.19839281085285, 1, -1.69065929318241, 0.73248077421585],
    [1.0, -2.0, 1.0, 1, -1.99004745483398, 0.99007225036621],
]


def cymatic(*words):
    """What the command prints. If it fails, so does the tool."""
    command = list(map(str, [COMMAND, *words]))
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{' '.join(command)}\n{done.stderr}")
    return done.stdout


def ask(*words):
    return json.loads(cymatic(*words, "--json"))


def render(instrument, score, seconds, *flags):
    """The frames of a text score, or of the demo if there is none, made on one core."""
    with tempfile.TemporaryDirectory() as folder:
        text, wav = Path(folder, "score.txt"), Path(folder, "out.wav")
        if score:
            text.write_text(score)
            flags += ("--score", text)
        cymatic("render", instrument, "-o", wav, "--rate", RATE, "--threads", 1, "--seconds", f"{seconds:.4f}", *flags)
        return soundfile.read(wav, always_2d=True)[0]


def set_flags(settings):
    return [word for setting in settings for word in ("--set", setting)]


def play_each(instrument, keys, velocity, length, settings=()):
    """Plays the keys one after another, and returns the frames of each."""
    slot = length + GAP
    score = "".join(
        f"{index * slot:.4f} note {key} length={length} velocity={velocity / 127:.5f}\n"
        f"{index * slot + length:.4f} silence\n"
        for index, key in enumerate(keys)
    )
    sound = render(instrument, score, len(keys) * slot, *set_flags(settings))
    return [sound[round(index * slot * RATE) :][: round(length * RATE)] for index in range(len(keys))]


def decibels(power):
    return 10 * np.log10(np.maximum(power, 1e-20))


def moving_mean(values, count):
    sums = np.concatenate([[0], np.cumsum(values)])
    return (sums[count:] - sums[:-count]) / count


def loudness(frames):
    """The loudest 400 ms, in LUFS."""
    power = (signal.sosfilt(K_WEIGHTING, frames, axis=0) ** 2).sum(axis=1)
    return float(-0.691 + decibels(moving_mean(power, min(len(power), int(0.4 * RATE))).max()))
