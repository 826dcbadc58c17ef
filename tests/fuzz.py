"""Fuzzes the framing, the file readers, the checks, and the kept worlds and searches behind them.

`make fuzz` runs it under AddressSanitizer. Now and then it prints how many inputs have reached each kind of search.
"""

import random
import sys
import tempfile
import time
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["anyplan", "anyplan_protocol"]):
    import fuzz_inputs
    from fuzz_target import Target

MOST_BYTES, FIRST_INPUTS, SECONDS_BETWEEN_REPORTS = 100_000, 200, 20


def main(folder):
    target, corpus, last_report = Target(folder), Path(folder, "corpus"), time.monotonic()

    def run(data):
        nonlocal last_report
        target.run(data)
        if time.monotonic() > last_report + SECONDS_BETWEEN_REPORTS:  # the fuzzer exits without returning
            last_report = time.monotonic()
            print("reached:", dict(sorted(target.reached.items())), flush=True)

    def mutate(data, most, seed):
        return fuzz_inputs.mutate(data, seed, lambda part: atheris.Mutate(part, max(len(part), 1) + 64))[:most]

    corpus.mkdir()
    for seed in range(FIRST_INPUTS):
        (corpus / str(seed)).write_bytes(fuzz_inputs.fresh_input(random.Random(seed)))
    atheris.Setup([*sys.argv, f"-max_len={MOST_BYTES}", "-len_control=0", str(corpus)], run, custom_mutator=mutate)
    atheris.Fuzz()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(folder)
