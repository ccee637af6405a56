"""The figures and the report, drawn from exported tables.

The command carries a copy of this folder. So it imports nothing from the rest of the package, and
needs matplotlib alone.
"""
