"""The first release, unpacked from the history, and the stocks on which both versions are timed."""

import io
import json
import os
import subprocess
import sys
import zipfile
from pathlib import Path

import msgspec
import numpy as np
from msgspec.structs import replace

from engine.core.project import Scenario
from engine.files.examples import EXAMPLES, read_example
from engine.stocks.edits import matrix_stock, with_spread_on_all

COMMIT = "ab6b339"
SECOND_RELEASE = "9712292"
ROOT = Path(__file__).parents[2]


def unpack(folder, commit=COMMIT):
    """False without git or that commit."""
    try:
        command = ["git", "-C", ROOT, "archive", "--format=zip", commit]
        archive = subprocess.run(command, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        return False
    zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
    return True


class Timer:
    """One version, in a process of its own."""

    def __init__(self, tree, folder, clock):
        self._process = subprocess.Popen(
            [sys.executable, "-P", Path(__file__).with_name("timer.py"), clock],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            cwd=folder,
            env=os.environ | {"PYTHONPATH": str(tree)},
            text=True,
        )

    def seconds(self, *job):
        print(json.dumps(job), file=self._process.stdin, flush=True)
        return json.loads(self._process.stdout.readline())

    def close(self):
        self._process.communicate()


def _hundred_classes():
    """Fish stay or grow, and the larger four fifths breed. Each rate has a range of 10%."""
    place = np.arange(100)
    matrix = np.diag(np.full(100, 0.2)) + np.diag(np.linspace(0.6, 0.75, 99), -1)
    matrix[0, 20:] = 2 * place[20:]
    stock = with_spread_on_all(matrix_stock("100 classes", matrix), 0.1)
    scenarios = (Scenario(f"{share:.0%} taken", {"harvest_all": share}) for share in (0.02, 0.1))
    stock = replace(stock, scenarios=tuple(scenarios), settings={"recruitment_sd": 0.5})
    return {"format": "fishgui-project", "version": 1, "stocks": [msgspec.to_builtins(stock)]}


def stocks(release, folder):
    """By title: the source, the scenario, and whether the release can open it.

    Examples are taken as released, so that both versions do the same work. The scenarios that
    have been added since get rows of their own.
    """
    found, later = {}, {}
    for name in EXAMPLES:
        stock, path = read_example(name).stocks[0], Path("resources/examples", f"{name}.fishproj")
        first, *others = (each.name for each in stock.scenarios)
        if not (release and (release / path).exists()):
            later[name] = f"example:{name}", first, False
            continue
        found[name] = str(release / path), first, True
        released = json.loads((release / path).read_text("utf-8"))["stocks"][0]["scenarios"]
        for added in others[len(released) - 1 :]:
            later[f"{name}, “{added}”"] = f"example:{name}", added, False
    snapper = (release or ROOT) / "resources/examples/red-snapper.fishproj"
    long_lived = json.loads(snapper.read_text("utf-8"))
    long_lived["stocks"][0]["values"]["maximum_age"] = 100.0
    for title, project in (("100 ages", long_lived), ("100 classes", _hundred_classes())):
        (path := folder / f"{title}.fishproj").write_text(json.dumps(project), "utf-8")
        found[title] = str(path), project["stocks"][0]["scenarios"][0]["name"], bool(release)
    return found | later
