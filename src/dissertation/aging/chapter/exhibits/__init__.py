"""The figures and tables, a module for each section of the chapter. None of them loads jax."""
