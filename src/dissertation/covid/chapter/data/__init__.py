"""From the published tables, the public files and the slot to clean tables, or to stand-ins."""
