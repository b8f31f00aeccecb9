"""Random histories of real processes that share one emulated unit, and a judge for them.

`generator` chooses what happens, `bench` and `actors` make it happen, and `tap` records what reaches the unit. The
result is a `history.History`, which `judge` checks.
"""
