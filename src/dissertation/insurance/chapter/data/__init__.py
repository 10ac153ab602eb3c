"""From the published tables, packages, files and slots to tidy samples, or to stand-ins."""
