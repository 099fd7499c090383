"""Schedules run cycle by cycle on models of their memories, to show that they are valid."""
