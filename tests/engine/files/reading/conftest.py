import openpyxl
import pytest


@pytest.fixture
def text_file(tmp_path):
    def write(content, name="fish.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def workbook(tmp_path):
    """Writes one sheet for each keyword; `change` may then alter the last of them."""

    def write(change=None, corner=(1, 1), **sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for name, rows in sheets.items():
            sheet = book.create_sheet(name)
            for row, cells in enumerate(rows, corner[0]):
                for column, value in enumerate(cells, corner[1]):
                    sheet.cell(row, column, value)
        if change:
            change(sheet)
        book.save(tmp_path / "fish.xlsx")
        return tmp_path / "fish.xlsx"

    return write
