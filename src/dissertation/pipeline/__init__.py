"""What builds every study. It knows none of them.

study         `Study`, which names a chapter's inputs and results
declare       `step`, `exhibit`, `numbers` and `scores`, which make functions into tasks
basis         what a result rests on
settings      profiles and the other environment variables
project       where the build reads and writes
files         writers that leave a whole file or none
data/         public files, restricted slots, and the records that tasks hand on
exhibits/     figures, tables, numbers and the scorecard
running/      the pytask plugin: what is collected, what reruns, and the workers
typesetting/  chapters, the thesis and the gallery

The other modules here only keep the names of the first release working.
"""
