"""Asks CoSy one question from a JSON file, and prints `yes` or `no`.

A type is a string (an atom), `{"from": S, "to": T}`, or a list (an intersection).
"""

import json
import sys
from pathlib import Path
from typing import Any, TypeAlias

from cosy.core import (  # type: ignore[import-not-found, unused-ignore]
    Arrow,
    Constructor,
    Intersection,
    Subtypes,
    Synthesizer,
    Type,
)

Encoded: TypeAlias = "str | dict[str, Encoded] | list[Encoded]"


def decode(encoded: Encoded) -> Type:
    """Intersections are balanced, because CoSy recurses on them."""
    if isinstance(encoded, str):
        return Constructor(encoded)
    if isinstance(encoded, dict):
        return Arrow(decode(encoded["from"]), decode(encoded["to"]))
    if len(encoded) == 1:
        return decode(encoded[0])
    middle = len(encoded) // 2
    return Intersection(decode(encoded[:middle]), decode(encoded[middle:]))


def answer(question: dict[str, Any]) -> bool:
    """Decides the question. It builds no term, which is work that itype does."""
    if "sub" in question:
        sub, sup = decode(question["sub"]), decode(question["sup"])
        return bool(Subtypes({}).check_subtype(sub, sup, {}))
    combinators = {name: decode(ty) for name, ty in question["combinators"].items()}
    target = decode(question["target"])
    return target in Synthesizer(combinators).construct_solution_space(target).prune()


if __name__ == "__main__":
    print("yes" if answer(json.loads(Path(sys.argv[1]).read_text())) else "no")
