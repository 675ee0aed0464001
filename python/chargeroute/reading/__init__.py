"""From users' files to a problem, with a folder for each family of formats.

`detect` picks a file's reader, and `gather` joins what the files hold. It imports `problem` and
below, and knows no plan and no solver.
"""
