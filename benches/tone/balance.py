#!/usr/bin/env python3
"""How loud each built-in instrument is, how hard a chord is limited, and what it costs.

    balance.py
    balance.py piano violin --only loudness limiting

  v30, v127  LUFS of a note's loudest 400 ms at that velocity: the median of nine keys across the range
  demo       LUFS of the loudest 400 ms in the demo's first six seconds
  limiting   dB that the limiter takes from the peak of a six-note chord at full velocity, near middle C
  cost       processor time with every voice struck twice a second, over that of released/piano.toml

The last line gives the spread in LU, leaving out effects, and the worst limiting and cost.
Needs numpy, scipy and soundfile. CYMATIC names the command.
"""

import argparse
import resource
import tempfile
from pathlib import Path

import numpy as np
import soundfile

from listening import RATE, ask, decibels, loudness, play_each, render, set_flags

PIANO = Path(__file__).parent.parent / "released/piano.toml"
COLUMNS = {"loudness": ["v30", "v127", "demo"], "limiting": ["limiting"], "cost": ["cost"]}
CHORD = np.array([48, 55, 60, 64, 67, 72])
GENERAL_MIDI_DRUMS = range(35, 82)
CEILING_DB = -1.0
HEADROOM_DB = 30


def spread(limits, count):
    """Keys at the middles of equal parts of a range."""
    low, high = limits
    return [low + (high - low + 1) * (2 * part + 1) // (2 * count) for part in range(count)]


def levels(name, info):
    found = {"demo": loudness(render(name, None, 6))}
    for velocity in (30, 127) if info["keys"] else ():
        notes = play_each(name, spread(info["keys"], 9), velocity, 1.0)
        found[f"v{velocity}"] = np.median(list(map(loudness, notes)))
    return found


def limiting(name, info):
    """Plays the chord with every mic turned down, to find the peak that the limiter would meet."""
    if not info["keys"]:
        return {}
    low, high = info["keys"]
    keys = np.minimum(CHORD + max(low - CHORD[0], min(0, high - CHORD[-1])), high)
    score = "".join(f"0 note {key} length=2 velocity=1\n" for key in keys)
    gains = (each for each in info["parameters"] if each["address"].endswith(".gain") and each["unit"] == "dB")
    quieter = set_flags(f"{each['address']}={max(each['value'] - HEADROOM_DB, each['min'])}" for each in gains)
    peak = decibels((render(name, score, 2, *quieter) ** 2).max()) + HEADROOM_DB
    heard = decibels((render(name, score, 2) ** 2).max())
    if abs(min(peak, CEILING_DB) - heard) > 0.5:
        raise SystemExit(f"{name}: its mics' gains do not turn it down, so its limiting cannot be measured")
    return {"limiting": max(0.0, peak - CEILING_DB)}


def processor_time(*arguments):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    render(*arguments)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def load(name, info, seconds, turns, has_keyboard=True, is_effect=False):
    """The share of one core. A short render is taken from a long one, which leaves out the loading."""
    if info["keys"]:
        notes = enumerate(spread(info["keys"], info["voices"]))
        strikes = [f"note {key} length=0.5 velocity=0.8 channel={1 + voice % 16}" for voice, key in notes]
    else:
        strikes = [f"note {key} length=0.5" for key in GENERAL_MIDI_DRUMS] if has_keyboard else ["trigger"]
    score = "".join(f"{beat / 2} {strike}\n" for beat in range(2 * seconds + 2) for strike in strikes)
    with tempfile.TemporaryDirectory() as folder:
        noise = Path(folder, "noise.wav")
        soundfile.write(noise, np.random.default_rng(0).uniform(-0.1, 0.1, (seconds + 1) * RATE), RATE)
        flags = ["--input", noise] * is_effect
        times = [[processor_time(name, score, length, *flags) for length in (0.5, 0.5 + seconds)] for _ in range(turns)]
    short, long = np.min(times, axis=0)
    return (long - short) / seconds


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", help="library names or files; every built-in unless given")
    parser.add_argument("--only", nargs="+", choices=COLUMNS, default=list(COLUMNS))
    parser.add_argument("--seconds", type=int, default=8, help="how much sound is timed")
    parser.add_argument("--turns", type=int, default=3, help="timings, of which the least counts")
    args = parser.parse_args()

    built_in = {entry["name"]: entry for entry in ask("list") if not entry["path"]}
    columns = [column for group in args.only for column in COLUMNS[group]]
    if "cost" in columns:
        piano = load(PIANO, ask("info", PIANO), args.seconds, args.turns)
        print(f"The released piano takes {piano:.1%} of a core.")

    def show(name, row):
        cells = (f"{row[column]:9.{2 if column == 'cost' else 1}f}" if column in row else f"{'-':>9}" for column in columns)
        print(f"{name:22}{''.join(cells)}", flush=True)

    print(f"{'':22}{''.join(f'{column:>9}' for column in columns)}")
    found = {column: [] for column in columns}
    for name in args.names or built_in:
        info, entry, row = ask("info", name), built_in.get(name, {}), {}
        is_effect = entry.get("effect", False)
        if "loudness" in args.only:
            row |= levels(name, info)
        if "limiting" in args.only:
            row |= limiting(name, info)
        if "cost" in args.only:
            row["cost"] = load(name, info, args.seconds, args.turns, entry.get("keyboard"), is_effect) / piano
        show(name, row)
        for column in row.keys() - set(COLUMNS["loudness"] * is_effect):
            found[column].append(row[column])
    show("spread, or worst", {column: (np.ptp if column in COLUMNS["loudness"] else max)(values)
                              for column, values in found.items() if values})


if __name__ == "__main__":
    main()
