"""Five engineering design problems, with constraints and whole numbers. Papers use variants, so each names its own."""

from typing import NamedTuple

import numpy as np

from swarmcore.problems.formula_problem import formula
from swarmcore.problems.problem import Problem


class Variable(NamedTuple):
    name: str
    low: float
    high: float
    whole: bool = False


class Design(NamedTuple):
    """An engineering design problem.

    `constraints` has each one's text by what it guards against. `optima` lists the best points.
    """

    title: str
    about: str
    variables: tuple[Variable, ...]
    objective: str
    constraints: dict[str, str]
    optimum_f: float
    optima: tuple[tuple[float, ...], ...]

    @property
    def dim(self) -> int:
        return len(self.variables)


# A load of 6,000 lb, 14 in from the wall, on steel with E = 30e6 and G = 12e6 psi.
_RADIUS_SQUARED = "(x2^2/4 + ((x1 + x3)/2)^2)"
_POLAR_MOMENT = "(2*sqrt(2)*x1*x2*(x2^2/12 + ((x1 + x3)/2)^2))"
_DIRECT = "(6000/(sqrt(2)*x1*x2))"  # τ′
_TWIST = f"(6000*(14 + x2/2)/{_POLAR_MOMENT})"  # τ″ over the radius
_SHEAR = f"sqrt({_DIRECT}^2 + {_DIRECT}*{_TWIST}*x2 + {_TWIST}^2*{_RADIUS_SQUARED})"
_BUCKLING_LOAD = "4.013*30e6*sqrt(x3^2*x4^6/36)/14^2*(1 - x3/28*sqrt(30/48))"
_IN_BRIEF = {
    "shear stress in the weld": r"\frac{\tau(x)}{13600}\le 1",
    "buckling": r"1\le\frac{P_c(x)}{6000}",
}
_TRUSS = "(sqrt(2)*x1^2 + 2*x1*x2)"

DESIGNS = {
    "three-bar-truss": Design(
        "Three-bar truss",
        "The lightest truss whose bars bear the stress. Nowacki's form, as in Ray and Saini 2001.",
        (Variable("outer bars' area", 0.001, 1), Variable("middle bar's area", 0.001, 1)),
        "100*(2*sqrt(2)*x1 + x2)",
        {
            "stress in the first bar": f"(sqrt(2)*x1 + x2)/{_TRUSS} <= 1",
            "stress in the second bar": f"x2/{_TRUSS} <= 1",
            "stress in the third bar": "1/(x1 + sqrt(2)*x2) <= 1",
        },
        263.8958433764684,
        ((0.788675134594813, 0.4082482904638631),),
    ),
    "spring": Design(
        "Coil spring",
        "The lightest tension spring. Arora's form, with the number of coils not kept whole.",
        (Variable("wire diameter", 0.05, 2), Variable("coil diameter", 0.25, 1.3), Variable("active coils", 2, 15)),
        "(x3 + 2)*x2*x1^2",
        {
            "deflection": "1 <= x2^3*x3/(71785*x1^4)",
            "shear stress": "(4*x2^2 - x1*x2)/(12566*(x2*x1^3 - x1^4)) + 1/(5108*x1^2) <= 1",
            "surge frequency": "1 <= 140.45*x1/(x2^2*x3)",
            "outer diameter": "(x1 + x2)/1.5 <= 1",
        },
        0.0126652327883194,
        ((0.05168906112152097, 0.3567177407318448, 11.28896569694939),),
    ),
    "welded-beam": Design(
        "Welded beam",
        "The cheapest beam and weld that bear a load. The form with seven constraints, as in Coello 2000.",
        (
            Variable("weld thickness", 0.1, 2),
            Variable("weld length", 0.1, 10),
            Variable("beam height", 0.1, 10),
            Variable("beam width", 0.1, 2),
        ),
        "1.10471*x1^2*x2 + 0.04811*x3*x4*(14 + x2)",
        {
            "shear stress in the weld": f"{_SHEAR}/13600 <= 1",
            "bending stress": "6*6000*14/(x4*x3^2)/30000 <= 1",
            "weld wider than the beam": "x1 <= x4",
            "deflection": "4*6000*14^3/(30e6*x3^3*x4)/0.25 <= 1",
            "thinnest weld": "0.125 <= x1",
            "cost of material": "(0.10471*x1^2 + 0.04811*x3*x4*(14 + x2))/5 <= 1",
            "buckling": f"1 <= {_BUCKLING_LOAD}/6000",
        },
        1.724852308597364,
        ((0.2057296397860795, 3.4704886656280016, 9.036623910357633, 0.2057296397860795),),
    ),
    "pressure-vessel": Design(
        "Pressure vessel",
        "The cheapest tank. Kannan and Kramer's form, with plates in sixteenths of an inch and a length up to 200.",
        (
            Variable("shell sixteenths", 1, 99, whole=True),
            Variable("head sixteenths", 1, 99, whole=True),
            Variable("radius", 10, 200),
            Variable("length", 10, 200),
        ),
        "0.6224*(x1/16)*x3*x4 + 1.7781*(x2/16)*x3^2 + 3.1661*(x1/16)^2*x4 + 19.84*(x1/16)^2*x3",
        {
            "thin shell": "0.0193*x3 <= x1/16",
            "thin heads": "0.00954*x3 <= x2/16",
            "volume": "1 <= (pi*x3^2*x4 + 4*pi*x3^3/3)/1296000",
        },
        6059.714335048436,
        ((13, 7, 42.09844559585492, 176.63659584243942),),
    ),
    "gear-train": Design(
        "Gear train",
        "Four gears whose ratio comes nearest to 1/6.931. Sandgren's form, with 12 to 60 teeth.",
        tuple(
            Variable(f"teeth of {gear}", 12, 60, whole=True)
            for gear in ("driver 1", "driver 2", "driven 1", "driven 2")
        ),
        "(1/6.931 - x1*x2/(x3*x4))^2",
        {},
        2.7008571488865134e-12,
        ((16, 19, 43, 49), (19, 16, 43, 49), (16, 19, 49, 43), (19, 16, 49, 43)),
    ),
}


def design_problem(key: str) -> Problem:
    design = DESIGNS[key]
    problem = formula(
        design.objective,
        bounds=[(each.low, each.high) for each in design.variables],
        constraints=list(design.constraints.values()),
        integrality=[each.whole for each in design.variables],
        optimum_f=design.optimum_f,
    )
    for constraint, label in zip(problem.constraints, design.constraints, strict=True):
        constraint.label, constraint.latex = label, _IN_BRIEF.get(label, constraint.latex)
    problem.name, problem.variables = key, tuple(each.name for each in design.variables)
    problem.optima = list(np.array(design.optima, dtype=float))
    problem.optimum_x = problem.optima[0]
    return problem
