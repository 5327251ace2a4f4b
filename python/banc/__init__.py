"""Exact attractors, basins, phenotypes and interventions of Boolean and multi-valued networks.

>>> import banc
>>> model = banc.load({"a": "!b", "b": "!a"})
>>> first = model.basins()[0]
>>> first.period, first.states, first.basin
(1, [{'a': 0, 'b': 1}], 1)
"""

from . import _native

__version__ = _native.VERSION

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ._public import *  # noqa: F403
    from ._public import __all__ as __all__
else:
    # The `banc` command starts here too, and should not wait for modules that it never uses.
    def __getattr__(name: str) -> object:
        from importlib import import_module

        # The package's own modules ask for each other here while they are being imported.
        if name.startswith("_") and name != "__all__":
            raise AttributeError(f"module 'banc' has no attribute {name!r}")
        public = import_module("._public", __name__)
        globals().update({own: getattr(public, own) for own in public.__all__}, __all__=public.__all__)
        if name not in globals():
            raise AttributeError(f"module 'banc' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return [*__getattr__("__all__"), "__version__"]
