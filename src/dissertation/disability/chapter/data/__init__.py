"""From the published tables, the slot and the surveys to a table of people for each case."""
