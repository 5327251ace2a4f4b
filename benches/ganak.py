"""Counts the fixed points of a `.bnet` file with Ganak (PyPI's `pyganak`), from Tseitin's encoding of x = F(x).

Every node must have a rule. Prints the count, and the seconds of the count alone.
"""

import re
import sys
import time
from collections.abc import Iterator
from importlib import import_module
from pathlib import Path


class Encoder:
    def __init__(self, names: list[str]) -> None:
        self.literals = {"1": 1, "0": -1} | {name: place + 2 for place, name in enumerate(names)}
        self.variables = len(names) + 1
        self.clauses = [[1]]

    def conjunction(self, operands: list[int]) -> int:
        if len(operands) == 1:
            return operands[0]
        self.variables += 1
        self.clauses += [[-self.variables, operand] for operand in operands]
        self.clauses.append([self.variables, *(-operand for operand in operands)])
        return self.variables

    def group(self, tokens: Iterator[str]) -> int:
        """Reads up to a closing parenthesis, or the end."""
        terms: list[list[int]] = [[]]
        sign = 1
        for token in tokens:
            if token == ")":
                break
            if token == "|":
                terms.append([])
            elif token == "!":
                sign = -sign
            elif token != "&":
                terms[-1].append(sign * (self.group(tokens) if token == "(" else self.literals[token]))
                sign = 1
        return -self.conjunction([-self.conjunction(term) for term in terms])


def main() -> None:
    lines = [line for line in Path(sys.argv[1]).read_text(encoding="utf-8").splitlines() if not line.startswith("#")]
    rules = dict(line.split(", ", 1) for line in lines[1:])
    encoder = Encoder(list(rules))
    for name, rule in rules.items():
        value, node = encoder.group(iter(re.findall(r"\w+|\S", rule))), encoder.literals[name]
        encoder.clauses += [[node, -value], [-node, value]]
    counter = import_module("pyganak").Counter()
    counter.new_vars(encoder.variables)
    counter.add_clauses(encoder.clauses)
    start = time.perf_counter()
    count = counter.count()
    print(count, time.perf_counter() - start)


if __name__ == "__main__":
    main()
