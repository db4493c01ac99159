"""One reader for all that users bring: a file or a Python object becomes a table of cells.

`source` picks the parser (`delimited`, `nested`, `records` or `workbook`), and `layout` finds the
header and the columns. `points`, `terms`, `lists` and `weights` are views of the result.
"""
