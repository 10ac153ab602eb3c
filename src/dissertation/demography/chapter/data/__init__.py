"""From the published tables, the public files and the slots to tidy tables, or to stand-ins."""
