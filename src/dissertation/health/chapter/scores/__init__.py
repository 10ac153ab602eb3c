"""Our results beside the published numbers, tables and conclusions."""
