"""Stops, threads, panics and memory: the interpreter is left as it was found."""

import ctypes
import gc
import os
import signal
import sys
import threading
import time
from pathlib import Path

import pytest

import banc
from banc import _jobs, _native

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")


def threads_once_settled(expected):
    deadline = time.monotonic() + 10
    while len(os.listdir("/proc/self/task")) > expected and time.monotonic() < deadline:
        time.sleep(0.01)
    return len(os.listdir("/proc/self/task"))


class Heap(ctypes.Structure):
    """glibc's `struct mallinfo2`."""

    _fields_ = [
        (name, ctypes.c_size_t)
        for name in "arena ordblks smblks hblks hblkhd usmblks fsmblks uordblks fordblks keepcost".split()
    ]


def heap_bytes():
    """The bytes in use. The resident size would swing by megabytes, as the allocator takes and returns pools."""
    mallinfo2 = getattr(ctypes.CDLL(None), "mallinfo2", None)
    if mallinfo2 is None:
        pytest.skip("it needs glibc 2.33")
    mallinfo2.restype = Heap
    gc.collect()
    heap = mallinfo2()
    return heap.uordblks + heap.hblkhd


def mappings_of_generated_code():
    mappings = [line.split() for line in Path("/proc/self/maps").read_text().splitlines()]
    return [addresses for addresses, permissions, _, _, _, *file in mappings if "x" in permissions and not file]


def test_a_list_that_is_too_long_is_partial_and_its_hint_is_in_python():
    with pytest.raises(banc.Incomplete, match=r"`count\(\)`.*`inputs=0`") as caught:
        banc.load({f"x{i}": None for i in range(12)}).attractors(max_states=100)
    partial = caught.value.partial
    assert (partial.complete, partial.counted, partial.periods) == (False, True, {1: 4096})
    assert not partial.to_pandas()["complete"].any()


def test_a_time_out_leaves_what_was_found(endless):
    with pytest.raises(banc.Incomplete, match="time-out") as caught:
        endless.attractors(timeout=1)
    assert not caught.value.partial.complete and "INCOMPLETE" in caught.value.partial.render("html")
    with pytest.raises(banc.Incomplete) as caught:
        endless.screen(nodes="on", readout="on", timeout=1)
    assert caught.value.partial.to_pandas()["attractors"].tolist() == [None, 1, None]


@on_linux
@pytest.mark.parametrize("engine", ["auto", "sat", "bdd"])
def test_ctrl_c_raises_and_leaves_no_thread(endless, engine):
    before = len(os.listdir("/proc/self/task"))
    searching = threading.Event()

    def interrupt():
        # That this thread runs at all shows that the search has let go of the interpreter.
        searching.wait()
        os.kill(os.getpid(), signal.SIGINT)

    def note_stage(stage, _):
        if stage == "searching":
            searching.set()

    interrupter = threading.Thread(target=interrupt)
    interrupter.start()
    with pytest.raises(KeyboardInterrupt):
        endless.attractors(engine=engine, progress=note_stage)
    interrupter.join()
    assert threads_once_settled(before) <= before
    assert endless.count(inputs=0) == 1


def test_a_long_search_shows_progress_on_a_terminal_only(endless, capsys, monkeypatch):
    monkeypatch.setattr("banc._progress.QUIET_SECONDS", 0)

    def shown(**options):
        with pytest.raises(banc.Incomplete):
            endless.count(timeout=0.4, **options)
        return capsys.readouterr().err

    assert shown() == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "banc: " in shown() and shown(progress=False) == ""
    assert "nodes" in shown(progress=False, verbose=True)


def test_a_panic_is_an_exception(fate):
    with pytest.raises(banc.InternalError, match="a test asked for this panic"):
        _jobs.value_of(_native.panic())
    assert fate.count() == 7


def test_threads_may_share_a_model(fate):
    from concurrent.futures import ThreadPoolExecutor

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda _: fate.basins(engine="jit"), range(40))) == [fate.basins()] * 40


def test_what_python_holds_does_not_count_against_the_cap():
    ballast = b"x" * 200_000_000
    ring = banc.parse("network N { for i in 0..22 { x[i]' = x[(i + 1) % 22]; } }")
    assert ring.count(engine="jit", max_memory="100M").complete
    del ballast


@on_linux
def test_ten_thousand_calls_do_not_grow_the_process():
    def calls(count):
        for call in range(count):
            # Tables, solvers and BDD managers each have memory of their own to give back.
            engine = {0: "jit", 1: "sat", 2: "bdd"}.get(call % 40, "auto")
            model = banc.load({"a": "!b | c", "b": "a & !c", "c": "b ^ c"})
            assert sum(found.basin for found in model.basins(engine=engine, optimisation=0)) == 8

    threads = len(os.listdir("/proc/self/task"))
    calls(2_000)
    bytes_before, objects_before = heap_bytes(), sys.getallocatedblocks()
    calls(10_000)
    assert threads_once_settled(threads) <= threads
    assert heap_bytes() - bytes_before < 50_000
    assert sys.getallocatedblocks() - objects_before < 200


@on_linux
def test_compiled_code_is_given_back():
    # 20 nodes are enough for the update to be compiled.
    ring = banc.load({f"x{i}": f"x{(i + 1) % 20}" for i in range(20)})
    before = mappings_of_generated_code()
    assert ring.count(engine="jit", optimisation=0) == 52_488
    assert mappings_of_generated_code() == before
