#!/usr/bin/env python3
"""Measures a Cymatic instrument's tuning and evenness across its keys.

    survey.py violin
    survey.py piano --step 2 --velocities 20 127 --table

Each key is played alone, at each velocity. For each note:

  cents  the error of the spectral peak nearest to the key's pitch, over the note's second half
  LUFS   the loudest 400 ms, K-weighted as in ITU-R BS.1770
  speak  the time until the level first comes within 6 dB of its highest
  faults "silent"  nothing sounds, or it is 20 dB below the median key
         "no-root" the peak at the key's pitch is 30 dB below the strongest (wrong octave or register)
         "below"   a peak under 0.8 of the key's pitch is within 10 dB of the strongest
         "slow"    it takes over 250 ms to speak

Needs numpy, scipy and soundfile. CYMATIC names the command.
With --max-cents or --max-span, the status is 1 if one is passed.
"""

import argparse
import json
import sys
from dataclasses import asdict, dataclass, field
from pathlib import Path

import numpy as np
from scipy import fft, signal

from listening import RATE, ask, decibels, loudness, moving_mean, play_each

NAMES = "C C# D D# E F F# G G# A A# B".split()


@dataclass
class Note:
    key: int
    velocity: int
    cents: float
    lufs: float
    peak_db: float
    speak_ms: float
    strongest: float  # The strongest peak's frequency, as a multiple of the key's.
    faults: list = field(default_factory=list)


def name_of(key):
    return f"{NAMES[key % 12]}{key // 12 - 1}"


def hz_of(key):
    return 440 * 2 ** ((key - 69) / 12)


def spectrum(frames):
    """Frequencies, and the level in dB of all channels together."""
    size = fft.next_fast_len(4 * len(frames))
    window = signal.get_window("hann", len(frames))[:, None]
    power = (np.abs(fft.rfft(frames * window, size, axis=0)) ** 2).sum(axis=1)
    return fft.rfftfreq(size, 1 / RATE), decibels(power)


def peak_between(hz, level, low, high):
    """The frequency and level of the highest point in a band, refined by a parabola."""
    first, last = np.searchsorted(hz, [low, high])
    at = first + int(np.argmax(level[first : max(last, first + 1)]))
    left, middle, right = level[at - 1 : at + 2]
    bend = left - 2 * middle + right
    shift = np.clip(0.5 * (left - right) / bend, -1, 1) if bend < 0 else 0
    return hz[at] + shift * hz[1], middle


def measure(frames, key, velocity):
    wanted = hz_of(key)
    power = (frames**2).sum(axis=1)
    envelope = decibels(moving_mean(power, int(RATE * max(0.005, 1 / wanted))))
    # A note that dies early is measured over the part that is within 40 dB of its highest.
    end = max(np.nonzero(envelope > envelope.max() - 40)[0][-1], int(0.1 * RATE))
    hz, level = spectrum(frames[end // 2 : end])
    found, root = peak_between(hz, level, wanted * 2 ** (-1.5 / 12), wanted * 2 ** (1.5 / 12))
    strongest, top = peak_between(hz, level, 10, 20000)
    _, below = peak_between(hz, level, 10, 0.8 * wanted)
    note = Note(
        key=key,
        velocity=velocity,
        cents=float(1200 * np.log2(found / wanted)),
        lufs=loudness(frames),
        peak_db=float(decibels((frames**2).max())),
        speak_ms=float(1000 * np.argmax(envelope > envelope.max() - 6) / RATE),
        strongest=float(strongest / wanted),
    )
    checks = {"no-root": root < top - 30, "below": below > top - 10, "slow": note.speak_ms > 250}
    note.faults = [fault for fault, found in checks.items() if found]
    return note


def survey(instrument, keys, velocity, length, settings):
    sounds = play_each(instrument, keys, velocity, length, settings)
    notes = [measure(frames, key, velocity) for frames, key in zip(sounds, keys)]
    floor = max(np.median([note.lufs for note in notes]) - 20, -120)
    for note in notes:
        if note.lufs < floor:
            note.faults = ["silent"]
    return notes


def summarise(instrument, notes):
    """Prints one velocity's summary, and returns its worst error and its span."""
    pitched = [note for note in notes if not {"silent", "no-root"} & set(note.faults)] or notes
    worst = max(pitched, key=lambda note: abs(note.cents))
    quiet, loud = (pick(notes, key=lambda note: note.lufs) for pick in (min, max))
    jump = np.abs(np.diff([note.lufs for note in notes])).max(initial=0)
    speak = [note.speak_ms for note in notes]
    print(
        f"{instrument} v{notes[0].velocity}:"
        f" cents median {np.median([note.cents for note in pitched]):+.1f},"
        f" worst {worst.cents:+.1f} ({name_of(worst.key)});"
        f" LUFS {np.median([note.lufs for note in notes]):.1f},"
        f" span {loud.lufs - quiet.lufs:.1f} ({name_of(quiet.key)} to {name_of(loud.key)}),"
        f" step {jump:.1f}; speaks in {np.median(speak):.0f} ms, worst {max(speak):.0f}"
    )
    for fault in ("silent", "no-root", "below", "slow"):
        names = [name_of(note.key) for note in notes if fault in note.faults]
        if names:
            more = " ..." if len(names) > 12 else ""
            print(f"    {fault}, {len(names)} of {len(notes)}: {' '.join(names[:12])}{more}")
    return abs(worst.cents), loud.lufs - quiet.lufs


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("instrument", help="a library name or a file")
    parser.add_argument("--velocities", type=int, nargs="+", default=[30, 127], help="from 1 to 127")
    parser.add_argument("--keys", type=int, nargs=2, metavar=("LOW", "HIGH"), help="MIDI keys; all unless given")
    parser.add_argument("--step", type=int, default=1, help="semitones between the keys tried")
    parser.add_argument("--length", type=float, default=1.0, help="seconds that each note is held")
    parser.add_argument("--set", action="append", default=[], metavar="ADDRESS=VALUE")
    parser.add_argument("--table", action="store_true", help="print every note")
    parser.add_argument("--json", type=Path, help="write every note to this file")
    parser.add_argument("--max-cents", type=float, default=np.inf)
    parser.add_argument("--max-span", type=float, default=np.inf)
    args = parser.parse_args()

    limits = args.keys or ask("info", args.instrument).get("keys")
    if not limits:
        sys.exit(f"{args.instrument} has no range of keys; give --keys")
    keys = list(range(limits[0], limits[1] + 1, args.step))
    everything, passed = [], True
    for velocity in args.velocities:
        notes = survey(args.instrument, keys, velocity, args.length, args.set)
        for note in notes if args.table else []:
            print(f"  {name_of(note.key):4}{note.cents:+7.1f} cents {note.lufs:6.1f} LUFS {note.speak_ms:4.0f} ms"
                  f"  strongest x{note.strongest:<6.2f}{' '.join(note.faults)}")
        cents, span = summarise(args.instrument, notes)
        passed &= cents <= args.max_cents and span <= args.max_span
        everything += notes
    if args.json:
        args.json.write_text(json.dumps([asdict(note) for note in everything]))
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
