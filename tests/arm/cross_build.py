"""Compiles the planner for a board with the host's cross compiler, from the same C as the host's own build."""

import hashlib
import runpy
import shutil
import subprocess
from pathlib import Path

from boards import PROJECT

COPIED = ["anyplan", "protocol", "agents", "deploy", "docs", "examples", "tests"]
PYTHONS_FLAGS = ["-shared", "-fPIC"]  # what Python adds to the flags of every extension


def generated_modules():
    """The extensions of setup.py, with C as their sources."""
    return runpy.run_path(str(PROJECT / "setup.py"))["translated"]()


def python_version(board):
    return (board.root / "usr/bin/python3").readlink().name.removeprefix("python")


def compile_module(board, source, target, flags):
    headers = board.root / "usr/include"
    includes = ["-I", headers / f"python{python_version(board)}", "-idirafter", headers]
    cache = ["ccache"] if shutil.which("ccache") else []
    compiled = target.with_suffix(".o")  # ccache keeps nothing from a command that also links
    subprocess.run(
        [*cache, board.compiler, *PYTHONS_FLAGS, *flags, *includes, "-c", source, "-o", compiled], check=True
    )
    subprocess.run([board.compiler, "-shared", compiled, "-o", target], check=True)
    compiled.unlink()


def build_tree(board, modules):
    """Copies the project, and puts the board's modules in the copy. Only the modules that changed are compiled."""
    for name in COPIED:
        shutil.rmtree(board.tree / name, ignore_errors=True)
        shutil.copytree(PROJECT / name, board.tree / name, ignore=shutil.ignore_patterns("*.so", "node_modules"))
    shutil.copy(PROJECT / "pyproject.toml", board.tree)
    store = board.root / "modules"  # inside the root, so that they go when its Python does
    store.mkdir(exist_ok=True)
    wanted = {store / f"{module.name}-{digest(module)}.so": module for module in modules}
    for old in set(store.iterdir()) - set(wanted):
        old.unlink()
    if stale := [path for path in wanted if not path.exists()]:
        print(f"{board.name}: compiling {len(stale)} modules", flush=True)
    for path in stale:
        module, unfinished = wanted[path], store / "unfinished.so"
        compile_module(board, module.sources[0], unfinished, flags_of(module))
        unfinished.rename(path)
    for path, module in wanted.items():
        shutil.copy(path, board.tree / f"{module.name.replace('.', '/')}.so")


def flags_of(module):
    return [*module.extra_compile_args, *(f"-I{folder}" for folder in module.include_dirs)]


def digest(module):
    files = [*module.sources, *sorted(module.depends)]
    return hashlib.sha256(repr(flags_of(module)).encode() + b"".join(Path(f).read_bytes() for f in files)).hexdigest()[
        :16
    ]
