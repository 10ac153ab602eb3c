"""The chapter on mismatch, in three panels: German states, US industries, and person records.

The states and the industries come from public files. The records are the restricted SIAB, on
which the paper rests, or a synthetic stand-in for it.
"""
