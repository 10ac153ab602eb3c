"""When too little data stands behind a value of the link, so that it is masked."""

MIN_SIZE = 30  # the effective sample size below which a place is thin
MOST_THIN = 0.25  # the share of an average that may come from thin places
