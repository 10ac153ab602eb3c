"""What commands share, and those of no study. Nothing here is a public Python interface.

main       the root command, which imports only the one that is called
build      `dissertation build`
data       `dissertation data`
examples/  the files that `dissertation <study> example` hands out
command    what the commands in `<study>/cli.py` share: options, errors, exit codes
run        one call: its input files, notes and progress
report     what a command found, and how it is saved
documents  a report's tables as CSV, xlsx, LaTeX and HTML
"""
