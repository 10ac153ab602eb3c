"""Labor market mismatch: what a better allocation of job seekers over sectors would gain.

Start with `measure_mismatch`. The modules, in the order in which to read them:

    planner         the model: the best allocation and the four measures
    panel           a tidy table, checked and laid out as periods by sectors
    efficiency      the matching function, estimated in two steps
    market          from a panel to the model's inputs, with the rules for zeros and gaps
    diagnostics     totals among the sectors, and options that do not fit the panel
    measures        `measure_mismatch` and its result
    decomposition   which differences between sectors drive the measures
    partial_moves   the gain if only some searchers may move
    bootstrap       bands for panels that were counted from a sample
    unemployment    the unemployment rate without mismatch
    flows           from person-month records to a panel
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
