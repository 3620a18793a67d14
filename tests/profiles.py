"""Hypothesis profiles. Choose one with `--hypothesis-profile`; the default is "full"."""

from hypothesis import HealthCheck, settings

# The percentage of each test's examples that a profile runs.
PERCENTAGES = {"quick": 10, "full": 100, "thorough": 2000}


def register_profiles():
    for name, percentage in PERCENTAGES.items():
        settings.register_profile(
            name,
            max_examples=percentage,
            derandomize=True,
            deadline=None,
            database=None,
            suppress_health_check=list(HealthCheck),
        )
    settings.load_profile("full")


def scale_examples(full_count, **overrides):
    """Return settings with `full_count` examples under "full", scaled by the active profile."""
    return settings(max_examples=max(full_count * settings().max_examples // 100, 2), **overrides)
