"""Monte Carlo (JCGM 101), through the real model."""

from .simulation import MAX_TRIALS, MIN_TRIALS, Simulation, simulate, simulate_result

__all__ = ["MAX_TRIALS", "MIN_TRIALS", "Simulation", "simulate", "simulate_result"]
