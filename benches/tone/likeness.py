#!/usr/bin/env python3
"""How far built-in instruments are from sampled real ones, beside how far a second sampled set is.

    likeness.py [--font FILE] [--yardstick FILE] [--shift SEMITONES] [--plot FOLDER] [NAME...]

A note becomes a picture: its level in 24 bands over five spans of time, scaled to equal power and
floored 55 dB below its brightest point. A distance is the mean difference of two pictures in dB,
over the points at which either is above the floor, at four keys and two velocities.
It hears spectrum and envelope, and not beating, vibrato or noise: look at the plots too.
The means, and their ratio, are over the instruments that Cymatic has.

Needs numpy, scipy, mido and soundfile (matplotlib for --plot), and Debian's fluidsynth,
musescore-general-soundfont-lossless and timgm6mb-soundfont. CYMATIC names the command.
"""

import argparse
import subprocess
import tempfile
from pathlib import Path

import mido
import numpy as np
import soundfile
from scipy import signal

from listening import COMMAND, RATE

HELD, SLOT = 1.6, 2.0  # Seconds that a note is held, and until the next.
FLOOR = -55  # dB
FONTS = Path("/usr/share/sounds/sf2")
VELOCITIES = (50, 115)
BANDS = np.geomspace(50, 12000, 25)
SPANS = (0, 0.05, 0.15, 0.4, 0.9, 1.55)
# The General MIDI program, from 0, and the lowest and highest key compared.
INSTRUMENTS = {
    "piano": (0, 33, 93), "harpsichord": (6, 36, 81), "glockenspiel": (9, 79, 100),
    "vibraphone": (11, 55, 85), "marimba": (12, 48, 87), "xylophone": (13, 67, 97),
    "guitar": (24, 41, 74), "bass": (32, 29, 50), "violin": (40, 56, 86), "cello": (42, 37, 67),
    "harp": (46, 36, 87), "clarinet": (71, 52, 82), "pan-pipes": (75, 62, 83),
    "flute": (73, 62, 89), "oboe": (68, 60, 84), "saxophone": (65, 51, 78),
    "trumpet": (56, 56, 80), "trombone": (57, 42, 66),
}


def ticks(seconds):
    return round(seconds * 960)


def write_notes(path, program, notes):
    track = mido.MidiTrack([mido.Message("program_change", program=program)] if program is not None else [])
    for key, velocity in notes:
        track += [
            mido.Message("note_on", note=key, velocity=velocity),
            mido.Message("note_off", note=key, time=ticks(HELD)),
            mido.Message("control_change", control=120),
            mido.MetaMessage("marker", time=ticks(SLOT - HELD)),
        ]
    mido.MidiFile(tracks=[track]).save(path)


def play(name, notes, font=None):
    """Each note's frames, from the font or else from Cymatic; None if Cymatic has no such instrument."""
    with tempfile.TemporaryDirectory() as folder:
        song, wav = f"{folder}/notes.mid", f"{folder}/notes.wav"
        write_notes(song, INSTRUMENTS[name][0] if font else None, notes)
        if font:
            command = ["fluidsynth", "-ni", "-R0", "-C0", "-r", RATE, "-O", "float", "-F", wav,
                       "-o", "synth.dynamic-sample-loading=1", "-o", "synth.lock-memory=0", font, song]
        else:
            command = [COMMAND, "render", name, "--score", song,
                       "-o", wav, "--rate", RATE, "--seconds", SLOT * len(notes)]
        if subprocess.run(list(map(str, command)), capture_output=True, check=bool(font)).returncode:
            return None
        frames = soundfile.read(wav, always_2d=True)[0]
    return [frames[round(n * SLOT * RATE):][: round(HELD * RATE)] for n in range(len(notes))]


def picture(frames):
    edges = [round(seconds * RATE) for seconds in SPANS]
    rows = []
    for band in zip(BANDS, BANDS[1:]):
        passed = signal.sosfilt(signal.butter(3, band, "band", fs=RATE, output="sos"), frames, axis=0)
        rows.append([(passed[a:b] ** 2).mean() for a, b in zip(edges, edges[1:])])
    power = np.array(rows) + 1e-30
    level = 10 * np.log10(power / power.sum())
    return np.maximum(level, level.max() + FLOOR)


def distance(ones, others):
    def between(a, b):
        heard = (a > a.min()) | (b > b.min())
        return np.abs(a - b)[heard].mean()

    return float(np.mean([between(a, b) for a, b in zip(ones, others)]))


def plot(path, notes, rows):
    import matplotlib.pyplot as plt

    _, axes = plt.subplots(len(rows), len(notes), figsize=(3 * len(notes), 3 * len(rows)), layout="tight")
    for line, (label, sounds) in zip(axes, rows.items()):
        for axis, (key, velocity), frames in zip(line, notes, sounds):
            level = 10 * np.log10(signal.spectrogram(frames.mean(1), RATE, "blackmanharris", 2048, 1536)[2] + 1e-30)
            axis.imshow(level[:513], origin="lower", aspect="auto", extent=(0, HELD, 0, 12), vmin=level.max() - 85, cmap="magma")
            axis.set_title(f"{label}, key {key}, velocity {velocity}")
    plt.savefig(path, dpi=70)
    plt.close()


def compare(name, font, yardstick, shift=0, plots=None):
    """Cymatic's distance from the font (None without the instrument), and the yardstick's."""
    keys = np.linspace(*INSTRUMENTS[name][1:], 4).round().astype(int) + shift
    notes = [(int(key), velocity) for key in keys for velocity in VELOCITIES]
    ours, real, other = (play(name, notes, source) for source in (None, font, yardstick))
    if plots and ours:
        Path(plots).mkdir(parents=True, exist_ok=True)
        plot(Path(plots, f"{name}.png"), notes, {"Cymatic": ours, "sampled": real})
    wanted = list(map(picture, real))
    return ours and distance(map(picture, ours), wanted), distance(map(picture, other), wanted)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", default=list(INSTRUMENTS))
    parser.add_argument("--font", default=FONTS / "MuseScore_General_Full.sf2")
    parser.add_argument("--yardstick", default=FONTS / "TimGM6mb.sf2")
    parser.add_argument("--shift", type=int, default=0)
    parser.add_argument("--plot")
    args = parser.parse_args()
    print(f"{'dB apart':14}{'Cymatic':>8}{'yardstick':>11}")
    pairs = []
    for name in args.names:
        ours, theirs = compare(name, args.font, args.yardstick, args.shift, args.plot)
        print(f"{name:14}{f'{ours:.1f}' if ours else 'none':>8}{theirs:11.1f}", flush=True)
        pairs += [(ours, theirs)] if ours else []
    if pairs:
        ours, theirs = np.mean(pairs, axis=0)
        print(f"{f'mean of {len(pairs)}':14}{ours:8.2f}{theirs:11.2f}\n{'ratio':14}{ours / theirs:8.2f}")


if __name__ == "__main__":
    main()
