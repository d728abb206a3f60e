"""HDF5, and MATLAB v7.3 and netCDF-4, which are built on it."""
