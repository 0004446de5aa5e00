"""The science and the files of FishGUI. The public surface is `engine.api`."""

__version__ = "0.1.0"
