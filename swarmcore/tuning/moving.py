"""A problem with its optimum elsewhere, for finding out whether a setting relies on where it lies."""

import functools
from dataclasses import dataclass, replace

import numpy as np

from swarmcore import wording
from swarmcore.problems.formulas.compiler import compile_tree
from swarmcore.problems.formulas.parser import Parser
from swarmcore.problems.formulas.tree import ANY_LENGTH, Node
from swarmcore.problems.problem import Problem
from swarmcore.problems.suites import MAX_INSTANCE
from swarmcore.studies.catalogue import FORMULA, SHIFT_SHARE
from swarmcore.studies.problem_spec import ProblemSpec


def _has_vector(node: Node) -> bool:
    return node.kind == "slice" or any(map(_has_vector, node.operands))


def _shifted(node: Node, shift: tuple[float, ...]) -> Node:
    """f(x − shift). Along a slice the shifts must be of one size, with signs that alternate."""
    if node.kind not in ("coordinate", "slice"):
        return replace(node, operands=tuple(_shifted(each, shift) for each in node.operands))
    amount = Node("number", value=shift[node.start])
    if node.kind == "coordinate" or node.step % 2 == 0:
        return Node("add", node.length, (node, amount), "+-")
    signs = Node("power", ANY_LENGTH, (Node("number", value=-1.0), Node("index", ANY_LENGTH)))  # i counts from 1
    return Node("add", node.length, (node, Node("multiply", ANY_LENGTH, (amount, signs), "**")), "++")


@dataclass(frozen=True)
class MovedFormula(ProblemSpec):
    """Part of the function leaves the box and another part enters, so its optimum is no longer known."""

    def build(self) -> Problem:
        return _moved_formula(self)


@functools.lru_cache(maxsize=256)
def _moved_formula(spec: MovedFormula) -> Problem:
    tree = _shifted(Parser(spec.formula, "x").parse(spec.dim), spec.shift)
    return Problem(compile_tree(tree, spec.dim), np.array(spec.bounds), spec.maximize, name=spec.formula)


def why_fixed(spec: ProblemSpec) -> str:
    """What ties a problem to its place, if anything. Moved without that, it would be another kind of problem."""
    problem = replace(spec, instance=None).build()
    shifts_alike = spec.function == FORMULA and _has_vector(Parser(spec.formula, "x").parse(spec.dim))
    ties = {
        "the constraints": problem.constraints,
        "the whole numbers": problem.integrality.any(),
        "the fixed coordinates": shifts_alike and (problem.lower == problem.upper).any(),
        "the start": spec.x0,
    }
    return wording.listing(name for name, holds in ties.items() if holds)


def can_be_moved(spec: ProblemSpec) -> bool:
    if why_fixed(spec):
        return False
    return spec.function == FORMULA or spec.has_instances or spec.plainly_shifted() is not None


def moved(spec: ProblemSpec, rng: np.random.Generator) -> ProblemSpec:
    """A benchmark's optimum goes to a random point of the middle of the box. A formula moves off the diagonal.

    A function with instances becomes one far beyond those that a search goes over.
    """
    if spec.has_instances:
        return replace(spec, instance=int(rng.integers(MAX_INSTANCE // 2, MAX_INSTANCE)))
    plain = spec.plainly_shifted() or spec
    problem = plain.build()
    widths = problem.upper - problem.lower
    if spec.function != FORMULA:
        target = problem.lower + rng.uniform(0.2, 0.8, spec.dim) * widths
        return replace(plain, shift=tuple((np.array(plain.shift) + target - problem.optimum_x).tolist()))
    sizes = widths.min() if _has_vector(Parser(spec.formula, "x").parse(spec.dim)) else widths
    shift = tuple((SHIFT_SHARE * sizes * (-1.0) ** np.arange(spec.dim)).tolist())
    box = tuple(zip(problem.lower.tolist(), problem.upper.tolist(), strict=True))
    return MovedFormula(FORMULA, spec.dim, box, shift=shift, formula=spec.formula, maximize=spec.maximize)
