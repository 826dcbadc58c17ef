"""Numbers that pass 32 bits, or the address space. `make test-arm` runs these where a pointer has 32 bits."""

import os
import sys

import pytest

import anyplan
from anyplan.kernel.arcs import Arcs
from anyplan.kernel.machine import MEGABYTE, default_memory_budget
from anyplan.kernel.memory import Memory
from anyplan.search.state_space import StateSpace
from anyplan.service.embedded import embedded_settings
from anyplan.worlds.table import Table
from configurations import REPEATABLE
from harness import EASY
from searching import result_of, search_with, to_the_end

ADDRESSES = 2 * (sys.maxsize + 1)


def outcome(result):
    return result.status, result.reason, result.cost, result.expanded


@pytest.mark.parametrize("count", [ADDRESSES // 4, ADDRESSES // 4 + 1, ADDRESSES - 1])
def test_an_array_whose_size_in_bytes_would_wrap_is_refused(count):
    memory = Memory()
    with pytest.raises(MemoryError):
        Arcs(1, count, memory)
    assert memory.failed


def test_an_estimate_of_memory_may_pass_32_bits():
    domain = StateSpace()
    before, domain.python_bytes = domain.bytes_held, 2**32 + 1
    assert (Table(2**32 + 1).size, domain.bytes_held - before) == (2**32 + 1, 2**32 + 1)


@pytest.mark.parametrize("algorithm", REPEATABLE)
def test_a_limit_that_passes_32_bits_is_not_cut_to_its_low_bits(algorithm):
    expected = outcome(anyplan.solve(EASY, algorithm, heuristic="paper", max_expansions=10**6))
    for limits in ({"max_expansions": 2**32 + 1}, {"memory_mb": 4096}, {"memory_mb": 1e12}):
        assert outcome(anyplan.solve(EASY, algorithm, heuristic="paper", **limits)) == expected
    search = search_with(None, EASY, algorithm, heuristic="paper")
    search.max_bytes = 2**48
    assert outcome(result_of(to_the_end(search))) == expected


def test_a_budget_is_never_more_than_a_process_can_address(monkeypatch, tmp_path):
    is_narrow = ADDRESSES == 2**32
    monkeypatch.setattr(os, "sysconf", {"SC_PHYS_PAGES": 4 << 20, "SC_PAGE_SIZE": 4096}.get)
    assert default_memory_budget(tmp_path) == (2 if is_narrow else 8) << 30
    monkeypatch.undo()
    assert embedded_settings(0, 1000).memory_bytes == 1000 * MEGABYTE
    assert embedded_settings(0, 8192).memory_bytes == (2 if is_narrow else 8) << 30
