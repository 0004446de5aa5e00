"""The frozen app as a disk image, from which it is dragged to Applications."""

import platform
import shutil
import subprocess
from pathlib import Path

from engine import __version__
from installer import notices


def wrap(app: Path, work: Path, output: Path) -> Path:
    # ditto keeps the links and attributes on which the bundle's signature rests.
    subprocess.run(["ditto", app, work / app.name], check=True)
    shutil.copy(app / "Contents" / "Resources" / notices.FILE_NAME, work)
    (work / "Applications").symlink_to("/Applications")
    image = output / f"FishGUI-{__version__}-{platform.machine()}.dmg"
    options = ["-volname", "FishGUI", "-fs", "HFS+", "-format", "ULFO", "-ov"]
    subprocess.run(["hdiutil", "create", *options, "-srcfolder", str(work), image], check=True)
    return image
