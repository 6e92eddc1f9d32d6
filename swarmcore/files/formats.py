"""Files that are no tables, told by their content, so that a refusal can say what they are."""

import re

from swarmcore.errors import InputError
from swarmcore.files.archives import is_archive

_SIGNATURES = {
    rb"\xd0\xcf\x11\xe0": "an old .xls or a protected workbook. Save it as .xlsx or CSV",
    rb"MATLAB \d\.\d MAT-file": "a MATLAB .mat file. Save its numbers as CSV, as with writematrix",
    rb"\x93NUMPY": "a NumPy .npy file. Save its numbers as CSV, as with numpy.savetxt",
    rb"\x89HDF\r\n": "an HDF5 file. Save its numbers as CSV",
    rb"PAR1\x15": "a Parquet file. Save it as CSV",
    rb"\x80[\x02-\x05]": "a Python pickle. Save its numbers as CSV",
    rb"%PDF-": "a PDF. Copy its table into a spreadsheet, and save that as .xlsx or CSV",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture, not a text file or a workbook",
    rb"(?s)PK.{28}mimetypeapplication/vnd\.oasis": "an OpenDocument file. Save it as .xlsx or CSV",
    rb"(?s)PK\x03\x04.*(word/document|ppt/presentation)\.xml": "a Word or PowerPoint file. Save its table as CSV",
}
_OPENINGS = {
    r'\s*(\[\s*)?\{\s*"|\s*\[\s*(\[\s*)?-?\d[\d\s.,eE+\-\[\]]*\]\s*$': "JSON, not a table. Save it as CSV",
    r"(?i)\s*<(!doctype|html|\?xml|table)": "a web page or XML, not a table. Download the raw file, or save it as CSV",
}
_CODE = re.compile(
    r"(import|from|def|function|for|if|clear|clc|close|end|load|return)\b"
    r"|[a-z][\w.]+\(.*\);?$|[\w.,\[\] ]+(=|<-)(?! *[\d.]+$)"
)


def check_format(data: bytes) -> None:
    for signature, what in _SIGNATURES.items():
        if re.match(signature, data):
            raise InputError(f"This is {what}.", "file")
    if is_archive(data) and not re.search(b"xl/work|docProps/app", data):  # a workbook may be cut short
        raise InputError("This is a zip or another archive. Unpack it, and choose the table inside.", "file")


def check_opening(text: str) -> None:
    for opening, what in _OPENINGS.items():
        if re.match(opening, text.lstrip()):
            raise InputError(f"This is {what}.", "file")


def check_for_code(lines: list[str]) -> None:
    """For text that makes no table, since a table's own rows may begin as code does."""
    statements = [line.strip()[:200] for line in lines if not line.lstrip().startswith(("#", "%", "//"))]
    if sum(bool(_CODE.match(line)) for line in statements) > max(1, len(statements) / 3):
        raise InputError("This looks like a script, not a table. Run it, and save its numbers as CSV.", "file")
