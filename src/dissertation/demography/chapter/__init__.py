"""Data, stand-ins, exhibits and tasks of the chapter on demography."""
