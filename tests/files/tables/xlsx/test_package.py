import zipfile

import esg_xl
from esg_xl.files.tables.xlsx.package import repack_as_on_linux, same_content


def as_on_windows(path, copy, change=lambda part: part):
    with zipfile.ZipFile(path) as ours, zipfile.ZipFile(copy, "w") as theirs:
        for entry in ours.infolist():
            part = change(ours.read(entry)).replace(b"\n", b"\r\n")
            entry.create_system, entry.external_attr = 0, 0o100666 << 16
            theirs.writestr(entry, part)
    return copy


def test_a_workbook_made_on_windows_gets_the_same_bytes(tmp_path):
    s = esg_xl.generate(202512, years=1, scenarios=3)
    s.write(tmp_path, files="xlsx", comment="Two\r\nlines")
    path = tmp_path / "scenarios.xlsx"
    copy = as_on_windows(path, tmp_path / "copy.xlsx")
    assert copy.read_bytes() != path.read_bytes()
    assert same_content(copy, path)
    repack_as_on_linux(copy)
    assert copy.read_bytes() == path.read_bytes()
    as_on_windows(path, copy, lambda part: part.replace(b"0.0479", b"0.0478"))
    assert not same_content(copy, path)
    assert not same_content(tmp_path / "manifest.json", path)
