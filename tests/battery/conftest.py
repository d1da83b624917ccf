def pytest_configure(config):
    config.addinivalue_line("markers", "slice: the part of the battery that runs in CI")
