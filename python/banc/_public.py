"""Everything that the package offers."""

from ._attractors import Attractor, Attractors, Counts, Estimate, LongCycle
from ._documents import Graph, OutputFunctions, Passes, Saved, Shard, Synthesis, Verdict
from ._errors import Error, Incomplete, InternalError, Message, ModelError, ModelWarning, UsageError
from ._files import TestResults, check, doc, equiv, fmt, merge, test
from ._model import Model, load, parse
from ._options import Options
from ._result import Picture, Result
from ._studies import Decision, Interventions, Mutant, Phenotype, Phenotypes, Readout, Screen, Trajectory, Transients

__all__ = [
    "Attractor",
    "Attractors",
    "Counts",
    "Decision",
    "Error",
    "Estimate",
    "Graph",
    "Incomplete",
    "InternalError",
    "Interventions",
    "LongCycle",
    "Message",
    "Model",
    "ModelError",
    "ModelWarning",
    "Mutant",
    "Options",
    "OutputFunctions",
    "Passes",
    "Phenotype",
    "Phenotypes",
    "Picture",
    "Readout",
    "Result",
    "Saved",
    "Screen",
    "Shard",
    "Synthesis",
    "TestResults",
    "Trajectory",
    "Transients",
    "UsageError",
    "Verdict",
    "check",
    "doc",
    "equiv",
    "fmt",
    "load",
    "merge",
    "parse",
    "test",
]
