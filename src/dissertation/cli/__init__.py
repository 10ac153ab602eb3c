"""The command line. Nothing here is a public Python interface.

main       the root command, which imports only the one that is called
build      `dissertation build`
data       `dissertation data`
studies/   a group of commands for each engine
examples/  the files that `dissertation <study> example` hands out
command    what those commands share: options, errors, exit codes
run        one call: its input files, notes and progress
report     what a command found, and how it is saved
documents  a report's tables as CSV, xlsx, LaTeX and HTML
"""
