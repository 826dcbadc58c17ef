"""Compiles the kernel, and every module that has a .pxd beside it."""

import os
import shlex
import shutil
import sysconfig
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,  # annotations are for mypy; the .pxd gives the C types
    "infer_types": True,
    "cdivision": True,
    "auto_pickle": False,
}
# No fused multiply-add, so that every processor computes the same f and expands the same nodes.
FLAGS = ["-O3", "-g0", "-fno-strict-aliasing", "-ffp-contract=off", "-Wno-unused-function", "-Wno-sign-compare"]


def require_compiler() -> None:
    compiler = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc")[0]
    if shutil.which(compiler) is None:
        raise SystemExit(
            f"anyplan needs a C compiler, and {compiler!r} was not found. Install one "
            "(Debian, Ubuntu: apt install build-essential; macOS: xcode-select --install), or set CC."
        )
    if not Path(sysconfig.get_path("include"), "Python.h").exists():
        raise SystemExit("anyplan needs Python's C headers (Debian, Ubuntu: apt install python3-dev).")


def extensions() -> list[Extension]:
    beside = (pxd.with_suffix(suffix) for pxd in sorted(Path("anyplan").rglob("*.pxd")) for suffix in (".pyx", ".py"))
    return [
        Extension(
            ".".join(source.with_suffix("").parts),
            [str(source)],
            include_dirs=["anyplan/kernel"],
            depends=[str(header) for header in source.parent.glob("*.h")],
            extra_compile_args=FLAGS,
        )
        for source in beside
        if source.exists()
    ]


if __name__ == "__main__":
    require_compiler()
    jobs = os.cpu_count() or 1
    setup(
        ext_modules=cythonize(extensions(), compiler_directives=DIRECTIVES, build_dir="build/c", nthreads=jobs),
        options={"build_ext": {"parallel": jobs}},
    )
