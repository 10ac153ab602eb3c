"""A binary outcome as an unknown function of two linear indices (Klein and Vella 2009).

Start with `DoubleIndex`. The module `model` states the estimator. The modules, in the order in
which to read them:

    model        the equations, and `DoubleIndex`
    sample       a table, checked and laid out as arrays
    likelihood   the pilot and the final quasi-likelihood, with their trimming
    density      the density of the indices in one class, with local windows
    kernel_sums  sums of Gaussian kernels in linear time, and their derivatives
    search       directions on the sphere, several starts, the Hessian
    link         the fitted probability as a function of the indices
    masks        where the data is too thin to show it
    results      `DoubleIndexResults`: inference, prediction and effects
    summary      the printed table of coefficients
    interaction  the double difference, beside that of a probit
    bootstrap    bands and intervals from reweighted samples
    probit       the parametric start and benchmark
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
