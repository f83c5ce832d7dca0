"""Many cases at once: workers, baselines, JUnit and sweeps."""
