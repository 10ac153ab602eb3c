"""From the published tables, the public files and the slots to clean tables, or to stand-ins."""
