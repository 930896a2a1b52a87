"""An IPython start-up file that shuffles the solver's columns, as another machine's HiGHS might."""

from pathlib import Path

import numpy
from scipy.optimize import LinearConstraint

from sufp_lab.evaluation import highs


def shuffled_lp(c, A_eq=None, b_eq=None, bounds=None, solve=highs.linprog, **options):
    if A_eq is None:  # the search for potentials, of which many are equally good
        return solve(c, **options)
    p = numpy.random.default_rng(1).permutation(len(c))
    result = solve(c[p], A_eq=A_eq[:, p], b_eq=b_eq, bounds=bounds[p], **options)
    result.x, result.upper.marginals = result.x[p.argsort()], result.upper.marginals[p.argsort()]
    return result


def shuffled_milp(c, constraints, solve=highs.milp, **options):
    p = numpy.random.default_rng(1).permutation(len(c))
    rows = [LinearConstraint(own.A[:, p], ub=own.ub) for own in constraints]
    result = solve(c[p], constraints=rows, **options)
    result.x = None if result.x is None else result.x[p.argsort()]
    return result


if __name__ == "__main__":  # pytest imports this file too, in search of examples
    highs.SOLVERS.update(linprog=shuffled_lp, milp=shuffled_milp)
    highs.MOMENT = 600  # a process of its own would not be shuffled
    Path(__file__).with_name("has-run").touch()
