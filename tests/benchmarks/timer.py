"""Times the jobs that it reads, a line each, in whichever version of FishGUI is on the path.

It is run as a script, and uses only what the first release has too.
"""

import contextlib
import gc
import io
import json
import sys
import time
from functools import partial

from engine.api import InputError
from engine.files.sources import read_source, select
from engine.reports.catalogue import ANALYSES
from fishgui.cli import main


def forget_results():
    if cache := sys.modules.get("engine.core.cache"):
        cache.clear_caches()
    elif memory := sys.modules.get("engine.core.memory"):
        memory.forget_all()


def clear_caches():
    for name, module in list(sys.modules.items()):
        if name.startswith("engine."):
            for each in vars(module).values():
                if hasattr(each, "cache_info"):
                    each.cache_clear()


def export(source, scenario, *flags):
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
        try:
            return not main(["export", source, "report.xlsx", "--scenario", scenario, *flags])
        except SystemExit:
            return False


def job_for(source, scenario, page, part):
    """It returns nothing where there is nothing to time."""
    if page == "export":
        return partial(export, source, scenario, *["--brief"] * (part == "brief"))
    case, analysis = select(read_source(source)[0], None, scenario, {}, {}), ANALYSES.get(page)
    is_release = "engine.case" in sys.modules
    if not (analysis and analysis.suits(case.model if is_release else case)):
        return lambda: None
    method = getattr(analysis, "sketched" if part == "sketch" else "section", None)
    return partial(method, case) if method else lambda: None


if __name__ == "__main__":
    clock = getattr(time, sys.argv[1])
    for line in sys.stdin:
        forget_results()
        clear_caches()
        job = job_for(*json.loads(line))
        gc.collect()
        start = clock()
        try:
            done = job()
            seconds = clock() - start if done else None
        except InputError:
            seconds = None
        print(json.dumps(seconds), flush=True)
