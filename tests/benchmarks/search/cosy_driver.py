"""Asks CoSy one question from a JSON file, and prints `yes` or `no`, or the terms it lists.

A type is a string (an atom), `{"from": S, "to": T}`, or a list (an intersection).
The atom `List_Int` stands for the constructor `List` at `Int`.
"""

import json
import sys
from pathlib import Path
from typing import Any, TypeAlias

from cosy.core import (  # type: ignore[import-not-found, unused-ignore]
    Arrow,
    Constructor,
    Intersection,
    Literal,
    SpecificationBuilder,
    Subtypes,
    Synthesizer,
    Type,
    Var,
)
from cosy.core.types import DataGroup  # type: ignore[import-not-found, unused-ignore]

Encoded: TypeAlias = "str | dict[str, Encoded] | list[Encoded]"


def decode(encoded: Encoded) -> Type:
    """Intersections are balanced, because CoSy recurses on them."""
    if isinstance(encoded, str):
        name, _, argument = (
            encoded.partition("_") if encoded[0].isupper() else (encoded, "", "")
        )
        return Constructor(name, decode(argument)) if argument else Constructor(name)
    if isinstance(encoded, dict):
        return Arrow(decode(encoded["from"]), decode(encoded["to"]))
    if len(encoded) == 1:
        return decode(encoded[0])
    middle = len(encoded) // 2
    return Intersection(decode(encoded[:middle]), decode(encoded[middle:]))


def has_chain(last: int) -> bool:
    """The family `fib_linear`, with the index as a literal and not as a conjunct for each."""
    indices = DataGroup("index", range(last + 1))

    def at(sort: str, index: Type) -> Type:
        return Intersection(Constructor(sort), Constructor("at", index))

    first = (
        SpecificationBuilder()
        .parameter("i", indices)
        .argument("pair", at("pair", Var("i")))
    )
    step = (
        SpecificationBuilder()
        .parameter("j", indices)
        .parameter("i", indices, lambda known: [known["j"] - 1])
    )
    combinators = {
        "start": at("pair", Literal(0)),
        "first": first.suffix(at("number", Var("i"))),
        "next": step.argument("pair", at("pair", Var("i"))).suffix(
            at("pair", Var("j"))
        ),
    }
    target = at("number", Literal(last))
    return target in Synthesizer(combinators).construct_solution_space(target).prune()


def answer(question: dict[str, Any]) -> bool:
    """Decides the question. It builds no term, which is work that itype does."""
    if "fibonacci" in question:
        return has_chain(question["fibonacci"])
    if "sub" in question:
        sub, sup = decode(question["sub"]), decode(question["sup"])
        return bool(Subtypes({}).check_subtype(sub, sup, {}))
    combinators = {name: decode(ty) for name, ty in question["combinators"].items()}
    target = decode(question["target"])
    return target in Synthesizer(combinators).construct_solution_space(target).prune()


def listed(question: dict[str, Any]) -> str:
    """The solutions, one to a line; or only their number, if there is a `count` to stop at."""
    combinators = {name: decode(ty) for name, ty in question["combinators"].items()}
    taxonomy = {lower: set(uppers) for lower, uppers in question["taxonomy"].items()}
    target = decode(question["target"])
    space = Synthesizer(combinators, taxonomy).construct_solution_space(target).prune()
    trees = space.enumerate_trees(target, max_count=question["count"])
    if question["count"] is None:
        return "\n".join(map(str, trees))
    return str(sum(1 for _ in trees))


if __name__ == "__main__":
    asked = json.loads(Path(sys.argv[1]).read_text())
    if "taxonomy" in asked:
        print(listed(asked))
    else:
        print("yes" if answer(asked) else "no")
