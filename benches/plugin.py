"""plugin.py BUNDLE: what Cymatic.vst3 costs in pedalboard, by processor time. It needs the package pedalboard."""

import os
import sys
import time

import numpy as np
from pedalboard import load_plugin

RATE, BLOCK, SECONDS, COPIES = 48000, 256, 20, 4


def cost(work):
    """The processor time of all threads, in seconds."""
    start = time.process_time()
    work()
    return time.process_time() - start


def megabytes():
    with open("/proc/self/statm") as figures:
        return int(figures.read().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


for name in ("Cymatic", "Cymatic FX"):
    before = megabytes()
    plugins = [load_plugin(os.path.abspath(sys.argv[1]), plugin_name=name) for _ in range(COPIES)]
    plugin, silence = plugins[0], np.zeros((2, RATE * SECONDS), np.float32)
    memory = (megabytes() - before) / COPIES

    def idle():
        if plugin.is_instrument:
            return plugin([], duration=SECONDS, sample_rate=RATE, buffer_size=BLOCK, reset=False)
        return plugin(silence, RATE, buffer_size=BLOCK, reset=False)

    idle()
    blocks, threads = cost(idle) / SECONDS, cost(lambda: time.sleep(10)) / 10 / COPIES
    print(f"{name}, idle: {blocks:.2%} of a core for its blocks and {threads:.2%} for its threads; {memory:.0f} MB")
    del plugins, plugin
