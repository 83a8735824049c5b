"""Online list labeling: keep up to N keys in order in N + ⌈εN⌉ slots, with few writes.

    run = oll.simulate(workload="front", n=1e6, algorithm="pma", epsilon=0.25, seed=4)
    run.summary["writes_per_update"], run.trace.to_pandas()

Each function runs the `oll` command of its name. Its keywords are that command's flags, with `_` for `-`:
True gives a flag that takes no value, a list repeats a flag, and `params={"kappa": 16}` sets parameters.
Bad input raises ValueError with the command's message, and the command's warnings become `OllWarning`s.

Each also takes `progress`: True, False, or a function of the updates done and all there are. By default
progress is shown in a terminal and in a notebook. Runs release the GIL, and stop on Ctrl-C.
"""

from ._functions import compare, explain, merge, plot, replay, search, simulate, sweep
from ._native import (
    Change,
    Labels,
    Layout,
    OrderedList,
    OverLimit,
    Relabeling,
    Respread,
    SlotArray,
    Update,
    View,
    __version__,
)
from ._own import Adversary, Algorithm, Neighbours, Paced
from ._pictures import Figure, Page
from ._results import Comparison, Found, Run, Sweep
from ._warning import OllWarning

__all__ = [
    "Adversary",
    "Algorithm",
    "Change",
    "Comparison",
    "Figure",
    "Found",
    "Labels",
    "Layout",
    "Neighbours",
    "OllWarning",
    "OrderedList",
    "OverLimit",
    "Paced",
    "Page",
    "Relabeling",
    "Respread",
    "Run",
    "SlotArray",
    "Sweep",
    "Update",
    "View",
    "__version__",
    "compare",
    "explain",
    "merge",
    "plot",
    "replay",
    "search",
    "simulate",
    "sweep",
]
