"""Many PDFs as one file, or as a zip.

pypdf's writer keeps every page in memory until the end. Here each part is written out as soon as it is read.
"""

import io
import re
import zipfile
from collections.abc import Iterable
from typing import IO, Any

from pypdf import PdfReader
from pypdf.generic import (
    ArrayObject,
    DictionaryObject,
    IndirectObject,
    NameObject,
    NumberObject,
    PdfObject,
    TextStringObject,
)

Parts = Iterable[tuple[str, bytes]]
"""Each with its label."""

_CATALOGUE, _PAGES, _OUTLINE, _INFO = range(1, 5)


def _link(number: int) -> IndirectObject:
    return IndirectObject(number, 0, None)


def _dictionary(**entries: PdfObject) -> DictionaryObject:
    return DictionaryObject({NameObject(f"/{name}"): value for name, value in entries.items()})


class _Binder:
    def __init__(self, file: IO[bytes]) -> None:
        self.file, self.offsets = file, [0] * (_INFO + 1)
        self.language = ""
        """Of the first part that names one. A screen reader chooses its voice by it."""
        file.write(b"%PDF-1.7\n%\xe2\xe3\xcf\xd3\n")

    def reserve(self) -> int:
        self.offsets.append(0)
        return len(self.offsets) - 1

    def write(self, number: int, value: PdfObject) -> int:
        self.offsets[number] = self.file.tell()
        self.file.write(b"%d 0 obj\n" % number)
        value.write_to_stream(self.file)
        self.file.write(b"\nendobj\n")
        return number

    def append(self, data: bytes, padded: bool) -> list[int]:
        """Write one part out, and return the numbers of its pages."""
        numbers: dict[int, int] = {}
        waiting: list[IndirectObject] = []

        def renumbered(value: Any) -> Any:
            if isinstance(value, IndirectObject):
                if value.idnum not in numbers:
                    numbers[value.idnum] = self.reserve()
                    waiting.append(value)
                return _link(numbers[value.idnum])
            if isinstance(value, dict | list):
                for key, inner in list(dict.items(value) if isinstance(value, dict) else enumerate(value)):
                    value[key] = _link(_PAGES) if key == "/Parent" else renumbered(inner)
            return value

        reader = PdfReader(io.BytesIO(data))
        self.language = self.language or str(reader.root_object.get("/Lang", ""))
        pages = list(reader.pages)
        size = ArrayObject(pages[-1].mediabox)
        own = [renumbered(page.indirect_reference).idnum for page in pages]
        while waiting:
            reference = waiting.pop()
            self.write(numbers[reference.idnum], renumbered(reference.get_object()))
        if padded and len(own) % 2:
            blank = _dictionary(Type=NameObject("/Page"), Parent=_link(_PAGES), MediaBox=size, Resources=_dictionary())
            own.append(self.write(self.reserve(), blank))
        return own

    def close(self, title: str, pages: list[int], bookmarks: list[tuple[str, int]]) -> None:
        marks = [self.reserve() for _ in bookmarks]
        for place, (label, page) in enumerate(bookmarks):
            near = {
                name: _link(marks[n]) for name, n in (("Prev", place - 1), ("Next", place + 1)) if 0 <= n < len(marks)
            }
            target = ArrayObject([_link(page), NameObject("/Fit")])
            self.write(
                marks[place], _dictionary(Title=TextStringObject(label), Parent=_link(_OUTLINE), Dest=target, **near)
            )
        ends = {"First": _link(marks[0]), "Last": _link(marks[-1]), "Count": NumberObject(len(marks))} if marks else {}
        self.write(_OUTLINE, _dictionary(Type=NameObject("/Outlines"), **ends))
        kids = ArrayObject(map(_link, pages))
        self.write(_PAGES, _dictionary(Type=NameObject("/Pages"), Kids=kids, Count=NumberObject(len(pages))))
        catalogue = _dictionary(Type=NameObject("/Catalog"), Pages=_link(_PAGES), Outlines=_link(_OUTLINE))
        if self.language:
            catalogue[NameObject("/Lang")] = TextStringObject(self.language)
        self.write(_CATALOGUE, catalogue)
        self.write(_INFO, _dictionary(Title=TextStringObject(title)))
        start, count = self.file.tell(), len(self.offsets)
        self.file.write(b"xref\n0 %d\n0000000000 65535 f \n" % count)
        self.file.writelines(b"%010d 00000 n \n" % offset for offset in self.offsets[1:])
        self.file.write(b"trailer\n<< /Size %d /Root %d 0 R /Info %d 0 R >>\n" % (count, _CATALOGUE, _INFO))
        self.file.write(b"startxref\n%d\n%%%%EOF\n" % start)


def bind_pdf(parts: Parts, title: str, file: IO[bytes], double_sided: bool = False) -> None:
    """Write the parts as one PDF, with a bookmark for each label. If double-sided, each starts on a new leaf."""
    binder, pages, bookmarks = _Binder(file), [], []
    for label, data in parts:
        own = binder.append(data, double_sided)
        pages += own
        if label:
            bookmarks.append((label, own[0]))
    binder.close(title, pages, bookmarks)


def bind_zip(parts: Parts, file: IO[bytes]) -> None:
    """Write the parts as a zip of numbered files."""
    with zipfile.ZipFile(file, "w") as archive:
        for number, (label, data) in enumerate(parts, 1):
            name = re.sub(r"\W+", "-", f"{number:03} {label}").strip("-")[:80]
            archive.writestr(zipfile.ZipInfo(f"{name}.pdf"), data)
