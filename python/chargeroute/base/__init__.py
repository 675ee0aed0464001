"""What every room uses: errors, units, ids, arrays, files, limits and the Earth.

It imports no other room. This file imports nothing, as `startup` must run before NumPy loads.
"""
