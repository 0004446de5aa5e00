"""A report as an Excel workbook."""

from engine.files.workbook.layout import write_workbook

__all__ = ["write_workbook"]
