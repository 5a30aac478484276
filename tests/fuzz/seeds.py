"""seeds.py FOLDER: first inputs for the readers of workbooks and packed files.

A checksum would stop any change to a zip, so fuzz_reader.c takes a workbook as its members' names and
contents, each followed by a form feed, and zips them itself.
"""

import bz2
import gzip
import lzma
import re
import shutil
import sys
import zipfile
from pathlib import Path

FILES = Path(__file__).resolve().parents[1] / "formats" / "files"
READ = r"mimetype|content\.xml|_rels/\.rels|xl/(workbook|styles|sharedStrings|_rels/|worksheets/sheet).*"

for reader in ("xlsx", "ods", "detect"):
    (Path(sys.argv[1]) / reader).mkdir(parents=True, exist_ok=True)
for reader in ("xlsx", "ods"):
    book = zipfile.ZipFile(FILES / f"libreoffice.{reader}")
    members = [
        name.encode() + b"\f" + book.read(name) + b"\f"
        for name in book.namelist()
        if re.fullmatch(READ, name)
    ]
    (Path(sys.argv[1]) / reader / "seed").write_bytes(b"".join(members))
for packer in (bz2, gzip, lzma):
    (Path(sys.argv[1]) / "detect" / packer.__name__).write_bytes(
        packer.compress((FILES / "pairs.csv").read_bytes())
    )
for kind in ("zip", "tar"):
    shutil.make_archive(f"{sys.argv[1]}/detect/seed", kind, FILES, "pairs.csv")
