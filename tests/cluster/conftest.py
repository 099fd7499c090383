import pytest


@pytest.fixture(autouse=True)
def no_plots(monkeypatch):
    monkeypatch.setattr("feclab._output.plot.write_plot", lambda *arguments: None)
