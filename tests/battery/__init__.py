"""Seeded physical problems that test the promise: a solve reaches `tol`, or warns with an honest figure.

`python -m battery --help`, with tests/ on the path, tells how to run them.

- `catalog` lists the families. Their code is in `families`, and in `held_out`.
- `exact` has the answers.
- `outputs` says what each error is relative to, and `judge` gives the verdict.
"""
