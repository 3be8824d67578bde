"""What each guard calls in the copy of the passes that `guards.py` makes."""

import os

removed = int(os.environ.get("PBP_GUARD_REMOVED", "-1"))
noted = set()


def guard(number, value, without):
    """`without` is what the condition would be with no guard."""
    if number == removed:
        return without
    if removed < 0 and number not in noted and bool(value) != without:
        noted.add(number)
        with open(os.environ["PBP_GUARD_LOG"], "a") as log:
            print(number, file=log)
    return value
