"""The suites of test problems. Only those of NIST rest on data."""
