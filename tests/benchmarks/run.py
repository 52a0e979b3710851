"""Measure speed and memory, each as a ratio within one run.

Runs the functions ``bench_*`` of the files ``bench_*.py`` beside this one. It
needs the ``dev`` extra, for pyrolite.
"""

import argparse
import importlib
import os
import platform
import subprocess
import sys
from pathlib import Path

import matplotlib as mpl
import numpy as np

HERE = Path(__file__).resolve().parent
sys.path.insert(0, str(HERE.parents[1]))
harness = importlib.import_module("tests.benchmarks.harness")


def avx512_in_use():
    """Return the AVX-512 targets that numpy dispatches to on this processor.

    Their names depend on numpy's version, and it objects to others.
    """
    core = "core" if np.__version__.startswith("1.") else "_core"
    info = importlib.import_module(f"numpy.{core}._multiarray_umath")
    return [
        name
        for name in info.__cpu_dispatch__
        if name.startswith(("AVX512", "X86_V4")) and info.__cpu_features__[name]
    ]


def benchmarks(filters):
    """Yield the functions whose ``file.function`` contains one of the *filters*."""
    for path in sorted(HERE.glob("bench_*.py")):
        module = importlib.import_module(f"tests.benchmarks.{path.stem}")
        for name, function in vars(module).items():
            wanted = not filters or any(f in f"{path.stem}.{name}" for f in filters)
            if name.startswith("bench_") and wanted:
                yield function


def run_here(functions):
    print(
        f"\nAVX-512 {'on' if avx512_in_use() else 'off'}, "
        f"{harness.settings['clock']} time, Python {platform.python_version()}, "
        f"matplotlib {mpl.__version__}, numpy {np.__version__}, {platform.machine()}",
        flush=True,
    )
    for function in functions:
        function()


def run_without_avx512():
    """Start again in a new process, since numpy chooses its loops on import."""
    variable = "NPY_DISABLE_CPU_FEATURES"
    disabled = " ".join([*os.environ.get(variable, "").split(), *avx512_in_use()])
    command = [sys.executable, *sys.argv, "--avx512=on"]
    subprocess.run(command, env={**os.environ, variable: disabled}, check=True)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "names", nargs="*", help="parts of names such as bench_color.bench_imshow"
    )
    parser.add_argument(
        "--avx512",
        choices=["both", "off", "on"],
        default="both",
        help="'on' leaves numpy as it is; without AVX-512 there is one run",
    )
    parser.add_argument(
        "--clock",
        choices=harness.CLOCKS,
        default=harness.settings["clock"],
        help="'cpu' is steadier on a busy machine, but adds up all threads",
    )
    parser.add_argument("--repeats", type=int, default=harness.settings["repeats"])
    options = parser.parse_args()
    harness.settings.update(clock=options.clock, repeats=options.repeats)

    functions = list(benchmarks(options.names))
    if not functions:
        parser.error(f"no benchmark's name contains any of {options.names}")
    if avx512_in_use() and options.avx512 != "on":
        run_without_avx512()
    if not avx512_in_use() or options.avx512 != "off":
        run_here(functions)


if __name__ == "__main__":
    main()
