"""The Arduino archive and the PlatformIO manifest. ./dev firmware builds a sketch on the former."""

import json
import re
import subprocess
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
VERSION = ".".join(re.findall(r"#define MOVIFB_VERSION_[A-Z]+ +(\d+)",
                              (ROOT / "include/movifb/version.h").read_text()))


def test_the_platformio_manifest_has_the_librarys_version_and_folders():
    manifest = json.loads((ROOT / "library.json").read_text())
    assert manifest["version"] == VERSION
    assert (ROOT / manifest["build"]["includeDir"] / manifest["headers"]).is_file()
    assert set(manifest["build"].values()) <= set(manifest["export"]["include"])
    assert [path for path in manifest["export"]["include"] if not (ROOT / path).exists()] == []


def test_the_arduino_archive_is_one_folder_with_the_whole_library(tmp_path):
    subprocess.run(["cmake", f"-DOUTPUT={tmp_path}", "-P", ROOT / "cmake/arduino.cmake"],
                   check=True)
    with zipfile.ZipFile(tmp_path / f"movifb-{VERSION}-arduino.zip") as archive:
        names = {name for name in archive.namelist() if not name.endswith("/")}
        lines = archive.read("movifb/library.properties").decode().splitlines()
    properties = dict(line.split("=", 1) for line in lines)
    assert (properties["name"], properties["version"]) == ("movifb", VERSION)

    library = {f"src/{path.relative_to(ROOT / folder)}"
               for folder in ("src", "include") for path in (ROOT / folder).rglob("*.[ch]")}
    example = {f"examples/RtuDrive/{name}" for name in ("RtuDrive.ino", "drive.c", "drive.h")}
    others = {"library.properties", "LICENSE", f"src/{properties['includes']}"}
    assert names == {f"movifb/{name}" for name in library | example | others}
