"""The compiled steps of a day. Their cost follows the number of cases and tests, not of contacts.

Days are counted from the first simulated one. A state that begins on day d is counted at the end of
d and first acts on d + 1.
"""
