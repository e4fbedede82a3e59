"""Stands in for a simulator: a steel cantilever of hollow rectangular section, loaded at its tip.

Usage: beam.py HEIGHT WIDTH WALL, in millimetres.
"""

import sys

LENGTH, LOAD, STIFFNESS, DENSITY = 1500.0, 4000.0, 210e3, 7.85e-6

height, width, wall = map(float, sys.argv[1:])
inner_height, inner_width = height - 2 * wall, width - 2 * wall
if min(inner_height, inner_width) <= 0:
    sys.exit("error: the walls overlap")

inertia = (width * height**3 - inner_width * inner_height**3) / 12
print(f"section {height:.1f} x {width:.1f} x {wall:.2f}")
print("mass =", DENSITY * LENGTH * (width * height - inner_width * inner_height))
print("stress =", LOAD * LENGTH * height / 2 / inertia)
print("deflection =", LOAD * LENGTH**3 / (3 * STIFFNESS * inertia))
print("slenderness =", height / wall)
