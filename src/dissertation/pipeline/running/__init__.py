"""The pytask plugin.

plugin        the hooks
collection    declared functions become tasks
calls         one such task: load, call, save
provenance    what each product rests on, and where it comes from
tracking      a task's state: its code, its arguments and its files
nodes         the files of tasks, as pytask sees them
definitions   a module's definitions, and the names that each uses
fingerprints  digests of the code that a task can run, and of plain values
reuse         the results of other profiles
lock          a damaged pytask.lock
speedups      two patches of pytask
executors     this machine's workers, or dask's
worker        a process that runs tasks
folder        one build at a time; a full disk
times         how long each task took
summary       what a build says when it ends
"""
