"""A binary outcome as an unknown function of two linear indices (Klein and Vella 2009), or of one.

Start with `DoubleIndex` or `SingleIndex`. The modules, in the order in which to read them:

    model           the equations, and `DoubleIndex`
    terms, sample   categories and powers; a table, checked and laid out as arrays
    likelihood      the pilot and the final quasi-likelihood, with their trimming
    density         the density of the indices in one class, with local windows
    kernel_sums     sums of Gaussian kernels in linear time, and their derivatives
    search          directions on the sphere, and several starts
    covariance      the paper's errors of the coefficients
    spline          the link that is reported
    link, masks     the paper's link, and where the data is too thin to show either
    effects         the changes behind partial effects
    interaction     the double difference, beside that of a probit
    delta           the errors of coefficients, effects, structural functions and differences
    bootstrap       the same from reweighted samples
    identification  separation, and indices that explain little
    index_results   what all fits report; `results` adds what needs two indices
    single          `SingleIndex`, whose likelihood is in `klein_spady`
    probit          the parametric start and benchmark
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
