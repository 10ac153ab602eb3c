"""What a chapter shows: figures, tables, numbers for the text, and the scorecard."""
