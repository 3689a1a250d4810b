"""Projects outside the checkout use the library in every way that the docs offer."""

import json
import os
import shutil
import socket
import subprocess
import tarfile
import urllib.request
from contextlib import contextmanager
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@contextmanager
def running(*command, **options):
    with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True,
                          **options) as process:
        try:
            yield process
        finally:
            process.terminate()


def build(source, folder, *options):
    run("cmake", "-S", source, "-B", folder, "-G", "Ninja", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON",
        *options)
    run("cmake", "--build", folder)
    return folder


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """A git repository of the files as they are now."""
    folder = tmp_path_factory.mktemp("repository")
    shutil.copytree(ROOT, folder, dirs_exist_ok=True,
                    ignore=shutil.ignore_patterns(".git", "build", "node_modules", ".*_cache"))
    run("git", "init", "-q", "-b", "main", cwd=folder)
    run("git", "add", ".", cwd=folder)
    run("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-qm",
        "Snapshot", cwd=folder)
    return folder


@pytest.fixture(scope="module")
def release(repository, tmp_path_factory):
    return build(repository, tmp_path_factory.mktemp("release"))


@pytest.fixture(scope="module")
def prefix(release, tmp_path_factory):
    """An installed tree, which has then been moved."""
    folder = tmp_path_factory.mktemp("install")
    run("cmake", "--install", release, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved")


@pytest.fixture
def consumer(tmp_path):
    folder = shutil.copytree(Path(__file__).parent / "consumer", tmp_path / "consumer")
    shutil.copy(ROOT / "examples/minimal/minimal.c", folder)
    return folder


def check_minimal_drive(program):
    with running(program, "0") as process:
        port = int(process.stdout.readline().rsplit(":", 1)[1])
        with socket.create_connection(("127.0.0.1", port), timeout=30) as client:
            client.sendall(bytes.fromhex("0001 0000 000F FF 17 0000 0002 0000 0002 04 0001 012C"))
            assert client.recv(99) == bytes.fromhex("0001 0000 0007 FF 17 04 0001 012C")


def check_programs(folder):
    run(folder / "drive")
    run(folder / "on_lwip")
    check_minimal_drive(folder / "minimal")


def test_fetchcontent_builds_the_library_and_nothing_else(repository, consumer):
    folder = build(consumer, consumer / "build", f"-DMOVIFB_URL=file://{repository}")
    check_programs(folder)
    commands = json.loads((folder / "compile_commands.json").read_text())
    ours = [Path(entry["file"].split("movifb-src/")[1]).parts[0]
            for entry in commands if "movifb-src/" in entry["file"]]
    assert set(ours) == {"src", "port"}
    assert not any("-Werror" in entry["command"] for entry in commands)
    own = next(entry["command"] for entry in commands if entry["file"].endswith("/minimal.c"))
    assert [flag for flag in own.split() if flag.startswith(("-f", "-W", "-D", "-std"))] == []
    run("cmake", "--install", folder, "--prefix", consumer / "prefix")
    assert not (consumer / "prefix").exists()


def test_add_subdirectory_with_a_bare_metal_toolchain(repository, consumer):
    folder = build(consumer, consumer / "build", f"-DMOVIFB_FOLDER={repository}",
                   f"-DCMAKE_TOOLCHAIN_FILE={repository}/cmake/toolchains/cortex-m4.cmake")
    assert "movifb_modbus_drive_poll" in run("arm-none-eabi-nm", folder / "drive")


def test_find_package(prefix, consumer):
    check_programs(build(consumer, consumer / "build", f"-DCMAKE_PREFIX_PATH={prefix}"))


def pkg_config(prefix, *arguments):
    folder = next(prefix.glob("lib*/**/pkgconfig"))
    return run("pkg-config", *arguments, env={**os.environ, "PKG_CONFIG_PATH": str(folder)}).split()


def test_pkg_config(prefix, consumer):
    def compile_with(name, source, *packages, extra=()):
        run("gcc", consumer / source, *extra, "-o", consumer / name,
            *pkg_config(prefix, "--cflags", "--libs", *packages))

    compile_with("drive", "drive.c", "movifb-modbus")
    compile_with("minimal", "minimal.c", "movifb-posix")
    sources = pkg_config(prefix, "--variable=sources", "movifb-lwip")
    assert sources
    compile_with("on_lwip", "drive.c", "movifb-lwip", "lwip", extra=sources)
    check_programs(consumer)


def test_the_sources_alone_as_an_ide_would_add_them(repository, consumer):
    sources = sorted(repository.glob("src/**/*.c"))
    assert len({source.name for source in sources}) == len(sources), "IDEs need distinct names"
    run("gcc", f"-I{repository}/include", *sources, consumer / "drive.c", "-o", consumer / "drive")
    run(consumer / "drive")


def test_cpp_includes_every_header_and_links(prefix, tmp_path):
    headers = sorted(path.relative_to(prefix / "include") for path in prefix.glob("include/**/*.h"))
    umbrella = (prefix / "include/movifb/movifb.h").read_text()
    library = {path.relative_to(ROOT / "include") for path in ROOT.glob("include/**/*.h")}
    assert [path for path in library if f'"{path}"' not in umbrella] == [Path("movifb/movifb.h")]
    archives = [path for path in prefix.glob("lib*/**/*.a")]
    symbols = run("nm", "-g", "--defined-only", *archives).splitlines()
    exported = {line.split()[-1] for line in symbols if " T " in line}
    text = "".join((prefix / "include" / path).read_text() for path in headers)
    functions = sorted(name for name in exported if f"{name}(" in text)
    assert "movifb_ufo11a_init" in functions
    source = tmp_path / "all.cpp"
    source.write_text("".join(f"#include <{path}>\n" for path in headers)
                      + "void (*volatile taken)();\nint main() {\n"
                      + "".join(f"taken = reinterpret_cast<void (*)()>({name});\n"
                                for name in functions) + "}\n")
    run("g++", "-std=c++11", "-Wall", "-Wextra", "-Werror", source, "-o", tmp_path / "all",
        *pkg_config(prefix, "--cflags", "--libs", "movifb-posix", "lwip"))
    run(tmp_path / "all")


def test_the_installed_simulator_runs_from_anywhere_with_its_page(prefix, tmp_path):
    version = pkg_config(prefix, "--modversion", "movifb")
    assert run(prefix / "bin/movifb-sim", "--version").split()[1:] == version
    with running(prefix / "bin/movifb-sim", "dfe11b", "--listen", "0", "--web", "0",
                 cwd=tmp_path) as process:
        assert process.stdout.readline().startswith("ready tcp://127.0.0.1:")
        url = process.stdout.readline().split()[1]
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        assert b"<script" in direct.open(url, timeout=30).read()
        assert json.load(direct.open(url + "api/state", timeout=30))


@pytest.mark.parametrize("config, members", [
    ("CPackConfig.cmake", {"bin/movifb-sim", "include/movifb/movifb.h"}),
    ("CPackSourceConfig.cmake", {"CMakeLists.txt", "src/core/params.c", "LICENSE"}),
])
def test_cpack_archives(release, tmp_path, config, members):
    run("cpack", "--config", release / config, "-B", tmp_path)
    with tarfile.open(next(tmp_path.glob("movifb-*.tar.gz"))) as archive:
        names = {name.split("/", 1)[-1] for name in archive.getnames()}
    assert members <= names
    assert not any(name.startswith((".git/", "build/")) for name in names)
