"""When too little data stands behind a value of the link or an index: a mask, or a warning."""

MIN_SIZE = 30  # the effective sample size below which a place is thin
MOST_THIN = 0.25  # the share of an average that may come from thin places
LEAST_STRENGTH = 30  # chi-squared beyond its degrees of freedom, for each variable of an index
