"""Integer constants that the loops share with their driver."""

# How an entry may move from where the pseudoplan holds it. The two add up; zero means not at all.
RISE = 1
FALL = 2

# Why a loop came back.
GO_ON = 0
PAUSED = 1  # the share of work is done
FINISHED = 2  # nothing is left to improve
ENDLESS = 3  # nothing stopped a step
AT_LIMIT = 4  # the support may change no more
PLAN_CHANGED = 5
GAP_CLOSED = 6
NEEDS_ROOM = 7
