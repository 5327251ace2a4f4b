"""Everything that the package offers."""

from ._attractors import Attractor, Attractors, Counts, Estimate, LongCycle
from ._courses import Curve, TimeCourse
from ._documents import Graph, OutputFunctions, Passes, Saved, Shard, Synthesis, Verdict
from ._errors import Error, Incomplete, InternalError, Message, ModelError, ModelWarning, UsageError
from ._files import TestResults, check, doc, equiv, fmt, merge, test
from ._model import Model, load, parse
from ._options import Options
from ._result import Picture, Result
from ._screens import Chance, Mutant, Readout, Screen
from ._studies import Decision, Interventions, Phenotype, Phenotypes, Trajectory, Transients

__all__ = [
    "Attractor",
    "Attractors",
    "Chance",
    "Counts",
    "Curve",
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
    "TimeCourse",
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
