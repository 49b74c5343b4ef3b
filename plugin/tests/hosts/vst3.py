"""vst3.py BUNDLE COMMAND: tests Cymatic.vst3 in pedalboard, a JUCE host, against `COMMAND render`."""

import gc
import os
import struct
import subprocess
import sys
import tempfile
import time
import unittest
from pathlib import Path

import numpy as np
from pedalboard import load_plugin
from pedalboard.io import AudioFile
from support import PURE, pitch, preset_of, state_of

BUNDLE, COMMAND = (str(Path(name).resolve()) for name in sys.argv[1:3])
FOLDER = tempfile.TemporaryDirectory()
os.environ["CYMATIC_HOME"] = FOLDER.name


def load(name="Cymatic", instrument=None):
    plugin = load_plugin(BUNDLE, plugin_name=name)
    if instrument:
        plugin.preset_data = preset_of(state_of(instrument))
    return plugin


def get_state(plugin):
    preset = plugin.preset_data
    start, length = struct.unpack_from("<qq", preset, preset.rindex(b"Comp") + 4)
    return preset[start : start + length]


def knob(plugin, name):
    return next(it for it in plugin._parameters if it.name.split(":")[0] == name)


def play(plugin, messages, seconds, rate=48000, block=512, reset=True):
    """Each message is its bytes and its frame."""
    timed = [(bytes(message), (frame + 0.01) / rate) for message, frame in messages]
    return plugin(timed, duration=seconds, sample_rate=rate, buffer_size=block, reset=reset)


def render(*arguments):
    path = f"{FOLDER.name}/render.wav"
    subprocess.run([COMMAND, "render", *map(str, arguments), "-o", path], check=True, capture_output=True)
    with AudioFile(path) as file:
        return file.read(file.frames)


def note(key=57, channel=0):
    return [([0x90 | channel, key, 127], 0)]


class Instrument(unittest.TestCase):
    def assert_pitch(self, sound, expected, rate=48000):
        self.assertAlmostEqual(pitch(sound[0, sound.shape[1] // 2 :], rate), expected, delta=0.02)

    def test_it_is_in_tune_at_any_rate(self):
        plugin = load(instrument=PURE)
        for rate, key in [(22050, 45), (44100, 57), (48000, 69), (192000, 81)]:
            self.assert_pitch(play(plugin, note(key), 1, rate), key, rate)

    def test_it_opens_on_string_and_gives_a_renders_samples_in_any_block(self):
        plugin, score = load(), Path(FOLDER.name, "score.txt")
        messages = note() + [([0x90, 64, 127], 4801), ([0x80, 57, 0], 9603)]
        for rate, block in [(48000, 1), (48000, 8192), (44100, 37), (96000, 1000)]:
            score.write_text(f"0 on A3 velocity=1\n{4801 / rate} on E4 velocity=1\n{9603 / rate} off A3")
            rendered = render("string", "--score", score, "--seconds", 0.25, "--rate", rate)
            heard = play(plugin, messages, 0.3, rate, block)[:, plugin.reported_latency_samples :]
            self.assertGreater(np.abs(rendered).max(), 0.02)
            np.testing.assert_array_equal(heard[:, : rendered.shape[1]], rendered)

    def test_automation_is_heard_in_a_held_note(self):
        plugin = load(instrument=PURE)
        self.assertEqual(knob(plugin, "Macro 1").name, "Macro 1: tune")
        self.assert_pitch(play(plugin, note(), 0.5), 57)
        knob(plugin, "Macro 1").raw_value = 0.75
        self.assert_pitch(play(plugin, [], 0.5, reset=False), 58)

    def test_a_state_holds_a_move_that_no_block_has_followed(self):
        plugin, other = load(instrument=PURE), load()
        play(plugin, note(), 0.1)
        knob(plugin, "Macro 1").raw_value = 0.25
        other.raw_state = plugin.raw_state
        self.assertEqual(knob(other, "Macro 1").raw_value, 0.25)
        # A bounce at another rate wipes nothing.
        self.assert_pitch(play(other, note(), 0.5, 96000), 56, 96000)
        np.testing.assert_array_equal(play(other, note(), 0.3), play(plugin, note(), 0.3))

    def test_a_newer_state_is_kept(self):
        plugin, newer = load(), b"cymatic-state 2 00000000\nanything"
        with self.assertRaises(Exception):
            plugin.preset_data = preset_of(newer)
        self.assertEqual(get_state(plugin), newer)

    def test_the_wheel_bends_and_mpe_bends_further(self):
        plugin = load(instrument=PURE)
        bent = [([0xE3, 0, 72], 0)] + note(channel=3)
        self.assert_pitch(play(plugin, bent, 0.5), 57.25)
        knob(plugin, "MPE").raw_value = 1
        self.assert_pitch(play(plugin, bent, 0.5), 63)

    def test_a_tuning_message_is_followed(self):
        retune = [([0xF0, 0x7F, 0x7F, 8, 2, 0, 1, 57, 59, 0, 0, 0xF7], 0)]
        self.assert_pitch(play(load(instrument=PURE), retune + [([0x90, 57, 127], 480)], 0.5), 59)

    @unittest.skipUnless(sys.platform == "linux", "threads are counted in /proc")
    def test_unloading_leaves_no_thread(self):
        def ours():
            gc.collect()
            time.sleep(0.2)
            names = (Path(task, "comm").read_text() for task in Path("/proc/self/task").iterdir())
            return sum(name.startswith("session") for name in names)

        before, plugin = ours(), load()
        play(plugin, note(), 0.1)
        self.assertGreater(ours(), before)
        del plugin
        self.assertEqual(ours(), before)


class Effect(unittest.TestCase):
    """Pedalboard takes off the latency that an effect reports, so a wrong one would show as a shift."""

    def test_it_opens_on_plate_reverb_and_its_delay_is_what_it_reports(self):
        plugin, path = load("Cymatic FX"), f"{FOLDER.name}/in.wav"
        fed = np.random.default_rng(1).uniform(-0.2, 0.2, (2, 12000)).astype(np.float32)
        fed[:, 6000:] = 0
        for rate, block in [(48000, 100), (44100, 4096)]:
            with AudioFile(path, "w", rate, 2, bit_depth=32) as file:
                file.write(fed)
            rendered = render("plate-reverb", "--input", path, "--seconds", 0.2, "--rate", rate)
            heard = plugin(fed, rate, buffer_size=block)
            self.assertGreater(plugin.reported_latency_samples, 0)
            np.testing.assert_array_equal(heard[:, : rendered.shape[1]], rendered)

    def test_it_takes_mono_and_its_bypass_is_exact(self):
        plugin = load("Cymatic FX")
        fed = np.random.default_rng(2).uniform(-0.2, 0.2, (1, 5000)).astype(np.float32)
        self.assertGreater(np.abs(plugin(fed, 44100) - fed).max(), 0.01)
        knob(plugin, "Bypass").raw_value = 1
        np.testing.assert_array_equal(plugin(fed, 44100), fed)


unittest.main(argv=sys.argv[:1] + sys.argv[3:])
