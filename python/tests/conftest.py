from pathlib import Path

import pytest

import banc


@pytest.fixture
def project():
    return Path(__file__).resolve().parents[2]


@pytest.fixture
def fate(project):
    return banc.load(project / "examples/fate.ban")


@pytest.fixture
def endless():
    """A counter that stops at its top. No engine outlasts its transient, but every random start shows its end."""
    return banc.parse("""
        module Counter(on) { let full = all(i in 0..70: x[i]);
            for i in 0..70 { x[i]' = on & (x[i] ^ (!full & all(j in 0..i: x[j]))); } }
        network N { on' = on; inst counter = Counter(on: on); }""")
