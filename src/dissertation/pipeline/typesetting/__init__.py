"""From the text in `paper/` and the exhibits to the chapters, the thesis and the gallery."""
