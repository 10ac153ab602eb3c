"""Where things lie in the arrays of the compiled loops.

A cell is a triple of years of experience. Its sixteen lanes are levels of schooling, the last of
them the highest possible. It has one Emax for each class of last choice.
"""

N_LANES = 16

# The three occupations take the first slots. A model with two leaves the middle one empty.
FIRST, MIDDLE, THIRD, SCHOOL, HOME = range(5)
N_SLOTS = 5
N_WORK = 3

# No reward depends on whether the last choice was the middle occupation or home.
AFTER_OTHER, AFTER_SCHOOL, AFTER_FIRST, AFTER_THIRD = range(4)
CLASS_OF_SLOT = (AFTER_FIRST, AFTER_OTHER, AFTER_THIRD, AFTER_SCHOOL, AFTER_OTHER)
N_CLASSES = 4
CELL_SIZE = N_CLASSES * N_LANES

# The channels through which a parameter acts, each followed by its slots: log wages, other rewards,
# rewards for switching back, for returning to school, and log wages of those who stay.
WAGE, FLOW, SWITCH, REENTRY, STAYER = 0, 3, 8, 11, 12
N_COLUMNS = 11  # of the table by cell, which has the first three groups
N_CHANNELS = 15

UNAVAILABLE = -1e30
