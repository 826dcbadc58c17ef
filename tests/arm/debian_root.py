"""Makes a board's root: a folder with Debian's ARM Python and the libraries that the tests import.

apt runs with a state of its own, and packages are only unpacked. So the host does not change, and root is not needed.
"""

import getpass
import hashlib
import shlex
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from tempfile import TemporaryDirectory

from boards import PROJECT
from cross_build import compile_module, python_version

FROM_DEBIAN = ["libpython3-dev", "python3", *(f"python3-{name}" for name in ["hypothesis", "msgpack", "scipy", "yaml"])]
# Debian's scipy asks for these so that it can compile code, which no test makes it do.
LEFT_OUT = ["python3-pythran", "g++", "libboost-dev", "libopenblas-dev"]
# These are pure Python, and Debian's may be older than the project allows.
FROM_PIP = ["anyio", "pytest", "pytest-trio", "rich", "trio"]
PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]


def ensure_root(board):
    """Keeps the present root if it was finished, and was made by the same recipe."""
    recipe = repr([board, FROM_DEBIAN, [requirement(name) for name in [*FROM_PIP, "msgspec"]]]).encode()
    stamp = board.root / hashlib.sha256(recipe).hexdigest()
    if not stamp.exists():
        print(f"{board.name}: fetching Debian's Python and the libraries", flush=True)
        shutil.rmtree(board.root, ignore_errors=True)
        board.root.mkdir(parents=True)
        with TemporaryDirectory(dir=board.folder) as scratch:
            unpack_debian(board, Path(scratch))
            add_python_packages(board, Path(scratch))
        stamp.touch()
    write_wrapper(board)


def requirement(name):
    declared = tomllib.loads((PROJECT / "pyproject.toml").read_text())["project"]["dependencies"]
    return next((line for line in declared if line.startswith(f"{name}>")), name)


def debian_sources():
    """The host's sources of Debian's own packages. Other sources may have nothing for ARM."""
    query = ["apt-get", "indextargets", "--format", "$(REPO_URI) $(RELEASE) main"]
    found = subprocess.check_output([*query, "Origin: Debian", "Component: main"], text=True).splitlines()
    if not found:
        raise SystemExit("apt knows no source of Debian's packages. This needs a Debian host, after 'apt-get update'.")
    return "".join(f"deb [signed-by={keyring()}] {line}\n" for line in sorted(set(found)))


def keyring():
    return min(Path("/usr/share/keyrings").glob("debian-archive-keyring.*"))


def unpack_debian(board, scratch):
    for folder in ("lists/partial", "archives/partial", "empty"):
        (scratch / folder).mkdir(parents=True)
    (scratch / "sources.list").write_text(debian_sources())
    (scratch / "status").write_text(
        f"Package: left-out\nStatus: install ok installed\nVersion: 1\nArchitecture: {board.debian_name}\n"
        f"Provides: {', '.join(LEFT_OUT)}\n"
    )
    # The host's hooks would tidy the host's own cache. A file named with -c is read last, so it can clear them.
    (scratch / "apt.conf").write_text(f"""
        #clear APT::Update;
        #clear APT::Architectures;
        APT::Architecture "{board.debian_name}";
        APT::Architectures {{ "{board.debian_name}"; }};
        APT::Sandbox::User "{getpass.getuser()}";
        Dir::Etc::SourceList "{scratch}/sources.list";
        Dir::Etc::SourceParts "{scratch}/empty";
        Dir::State "{scratch}";
        Dir::State::Status "{scratch}/status";
        Dir::Cache "{scratch}";
        Dir::Log "{scratch}";
    """)
    apt = ["apt-get", "-c", scratch / "apt.conf", "-qq"]
    subprocess.run([*apt, "update", "--error-on=any"], check=True)
    subprocess.run([*apt, "install", "--download-only", "--no-install-recommends", *FROM_DEBIAN], check=True)
    for package in sorted(scratch.glob("archives/*.deb")):
        subprocess.run(["dpkg-deb", "--extract", package, board.root], check=True)
    # The packages' own scripts would make these links.
    if not (board.root / "lib").exists():
        (board.root / "lib").symlink_to("usr/lib")
    libraries = board.root / "usr/lib" / board.triplet
    for name in ("blas", "lapack"):
        (libraries / f"lib{name}.so.3").symlink_to(f"{name}/lib{name}.so.3")


def add_python_packages(board, scratch):
    version = python_version(board)
    target = board.root / f"usr/local/lib/python{version}/dist-packages"
    pure = ["--python-version", version, "--platform", "any", "--only-binary", ":all:", "--root-user-action", "ignore"]
    subprocess.run([*PIP, "install", "--target", target, *pure, *map(requirement, FROM_PIP)], check=True)
    # msgspec is compiled, and has no wheel for 32-bit ARM.
    source = ["--no-deps", "--no-binary", "msgspec", requirement("msgspec")]
    subprocess.run([*PIP, "download", "--dest", scratch, *source], check=True)
    subprocess.run(["tar", "-xf", next(scratch.glob("msgspec-*.tar.gz")), "-C", scratch], check=True)
    core = next(scratch.glob("msgspec-*/**/msgspec/_core.c"))
    compile_module(board, core, core.with_suffix(".so"), ["-O2"])
    shutil.copytree(core.parent, target / "msgspec")


def write_wrapper(board):
    """The script is also `sys.executable`, so the processes that a test starts are emulated too."""
    real = board.root / f"usr/bin/python{python_version(board)}"
    command = [board.emulator, "-cpu", board.processor, "-L", board.root, "-0", board.python, real]
    board.python.write_text(f'#!/bin/sh\nexec {shlex.join(map(str, command))} "$@"\n')
    board.python.chmod(0o755)
