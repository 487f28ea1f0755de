"""Load pytest-timeout and pytest-xdist if they are installed: the domain's tests need neither."""


def pytest_addoption(parser, pluginmanager):
    pluginmanager.load_setuptools_entrypoints("pytest11", "xdist")
    if not pluginmanager.load_setuptools_entrypoints("pytest11", "timeout"):
        parser.addini("timeout", "Has no effect without pytest-timeout.")
