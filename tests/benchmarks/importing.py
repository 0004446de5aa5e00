"""Importing 300,000 rows beside 30,000: time, memory, progress and how soon a cancel takes hold."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.surveys import survey_text

MOST_RATIO, MOST_MB = 12, 500
# In a process of its own, so that its peak memory is the import's, with Qt loaded.
_READ = """
import gc, json, resource, sys, time
from pathlib import Path
from engine.files.reading.reading_options import Options
from fishgui.dialogs.import_reading import Sources
import fishgui.dialogs.import_dialog

# As in the window, where no garbage is collected on a worker.
gc.disable()
beats = [time.process_time()]
outcome = Sources([Path(sys.argv[1])], None).read(
    None, Options(), {}, lambda _: beats.append(time.process_time())
)
beats.append(time.process_time())
assert outcome.imported, outcome.problem
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
peak /= 1e6 if sys.platform == "darwin" else 1e3
print(json.dumps([beats[-1] - beats[0], peak, max(b - a for a, b in zip(beats, beats[1:]))]))
"""


def counts_text(rows):
    lines = (f"{n // 60},{2000 + n // 60 % 20},{10 + n % 60},{1 + n % 7}" for n in range(rows))
    return "\n".join(["Haul,Year,Mid length (cm),Count", *lines])


def logbook_text(rows):
    lines = (f"{1 + n % 28}/06/{1990 + n % 31},Fleet {n % 3},{n % 9973 / 10}" for n in range(rows))
    return "\n".join(["Date,Fleet,Catch (kg)", *lines])


def measured(*paths):
    """Each one's best of three. They take turns, so that a busy moment slows them alike."""

    def once(path):
        return json.loads(subprocess.check_output([sys.executable, "-c", _READ, path]))

    return np.min([[once(path) for path in paths] for _ in range(3)], axis=0)


def report():
    if sys.platform == "win32":
        print("\nThe import's memory is measured on Linux and macOS only.")
        return
    print("\n| Table | 30,000 rows (s) | 300,000 rows (s) | Ratio | Peak memory (MB) ", end="")
    print("| Longest wait for a cancel (s) | Within limits |\n" + "|---" * 7 + "|")
    tables = {"Single fish": survey_text, "Counts by haul": counts_text, "Logbook": logbook_text}
    with tempfile.TemporaryDirectory() as folder:
        for name, text_of in tables.items():
            paths = {rows: Path(folder, f"{rows}.csv") for rows in (30_000, 300_000)}
            for rows, path in paths.items():
                path.write_text(text_of(rows))
            (small, _, _), (large, peak, wait) = measured(*paths.values())
            within = "yes" if large / small <= MOST_RATIO and peak < MOST_MB else "NO"
            figures = f"{small:.2f} | {large:.2f} | {large / small:.1f} | {peak:.0f} | {wait:.1f}"
            print(f"| {name} | {figures} | {within} |")
