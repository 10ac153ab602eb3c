"""The chapter on disability: four countries of SAGE at three cut-offs, and two US surveys.

Each of these fourteen samples is a case. SAGE is the restricted survey, or a synthetic stand-in.
"""
