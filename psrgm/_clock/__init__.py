"""Working time, and the weeks and sprints that set its pace."""

from .clock import WorkingClock

__all__ = ["WorkingClock"]
