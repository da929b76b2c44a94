"""Processes to fit in. Much of a fit is Python, so threads alone cannot keep several cores busy."""
