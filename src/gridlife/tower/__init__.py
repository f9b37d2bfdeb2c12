"""Lattice towers in wind, after Darestani, Wang and Shafieezadeh."""
