"""A pytest plugin for mutation runs, where a failure need only be found and not made small."""

from hypothesis import Phase, settings


def pytest_sessionstart():
    settings.register_profile("mutation", settings.get_profile("quick"), phases=[Phase.generate])
    settings.load_profile("mutation")
