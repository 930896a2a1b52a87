"""One colour for each thing, from Okabe and Ito's colour-blind-safe palette."""

SMALL = "#56B4E9"  # δ-small tasks
LARGE = "#E69F00"  # δ-large tasks
MEASURED = "#0072B2"  # what happens: a payoff, a load, a frequency
PROVED = "#CC79A7"  # what a theorem promises
OPTIMUM = "#009E73"  # OPT, or the best choice
BOUND = "#333333"  # the LP, and capacities
FAILED = "#D55E00"  # a failed task, or a broken assumption
MUTED = "#BBBBBB"  # the background

# Pale, to carry a name: for telling tasks apart (Paul Tol's light scheme).
TASKS = ("#77AADD", "#EEDD88", "#44BB99", "#FFAABB", "#BBCC33", "#99DDFF", "#EE8866", "#AAAA00")
