"""The wind turbine's tower of examples/wind_tower.toml, whose loads add up along a chain."""

from functools import cache

import numpy as np
from problems import ROOT, Problem, Sides, between

HEIGHT, MODULUS, STRENGTH, DENSITY = 90, 2.1e11, 3.2e8, 7850


@cache
def wind_tower(n: int) -> Problem:
    def evaluate(x: np.ndarray) -> tuple[float, Sides]:
        (top, base), t, w = x[:2], x[2 : n + 2], x[n + 2 :]
        h = HEIGHT / n
        s = h * np.arange(1, n + 1)
        d = top + (base - top) * (s - h / 2) / HEIGHT
        mass = DENSITY * np.pi * d * (t + w) * h
        axial = 4.5e6 + 9.81 * 1.35 * np.cumsum(mass)
        moment = 6e6 + 1.3e6 * s + 900 * (top * s**2 / 2 + (base - top) * s**3 / (6 * HEIGHT))
        stress = axial / (np.pi * d * t) + 1.35 * 4 * moment / (np.pi * d**2 * t)
        sway = np.sum(8 * moment * (s - h / 2) * h / (MODULUS * np.pi * d**3 * t))
        alpha = 0.62 / (1 + 1.91 * (np.sqrt(d / (2 * t)) / 25) ** 1.44)
        critical = alpha * 1.21 * MODULUS * t / d * (1 + 2 * np.sqrt(w / t))
        sides = between(2.5, top, 4.5) + between(4, base, 8)
        sides += between(0.008, t, 0.1) + between(1e-5, w, 0.02)
        sides += between(t[:-1] - 2.5e-4 * h, t[1:], t[:-1] + 2.5e-4 * h)
        sides += [(sway, 0.9), (stress, STRENGTH / np.sqrt(1 + (STRENGTH / critical) ** 2))]
        return float(mass.sum()), sides

    # The error falls as 1/n, and this line goes through the optima for 1,000 and 10,000 segments.
    optimum = 215331.2 + 143830 / n
    return Problem(
        f"Wind tower, N = {n:,}",
        ROOT / "examples/wind_tower.toml",
        "Dtop,Dbase,segment.t,segment.shell.w",
        evaluate,
        (optimum * (1 - 1e-5), optimum * (1 + 1e-5)),
        f"N={n}",
        size=n,
    )
