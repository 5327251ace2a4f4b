"""Run as a script, it tries an installed package on every engine."""

from importlib.resources import files

import banc

model = banc.load({"a": "d", "b": "a", "c": "a", "d": "!b | !c"})
for engine in ("auto", "jit", "sat", "bdd"):
    assert [(found.period, found.basin) for found in model.basins(engine=engine)] == [(2, 4), (6, 12)], engine
assert banc.parse("use std::logic::nand; network N { a' = nand(a, a); }").count() == 1
assert all(files("banc").joinpath(name).is_file() for name in ("py.typed", "_native.pyi"))
print(f"banc {banc.__version__} works, from {banc.__file__}")
