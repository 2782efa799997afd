import pytest

from dermviz import load
from tests.browser.dashboard import Dashboard, serving

DESKTOP = {
    "viewport": {"width": 1440, "height": 900},
    "permissions": ["clipboard-read", "clipboard-write"],
}


@pytest.fixture(scope="session")
def address():
    with serving() as found:
        yield found


@pytest.fixture
def visit(browser, address):
    """Opens the page in a fresh browser. Any error in its console fails the test."""
    opened = []

    def open_page(what="", **options):
        opened.append(Dashboard(browser.new_page(**DESKTOP | options), address))
        return opened[-1].open(what)

    yield open_page
    for each in opened:
        each.page.close()
    assert [fault for each in opened for fault in each.faults] == []


@pytest.fixture(scope="session")
def shared_page(browser, address):
    return Dashboard(browser.new_page(**DESKTOP), address).open()


@pytest.fixture
def app(shared_page):
    """The first example, on a page that tests share because loading it takes seconds."""
    page = shared_page.page
    page.evaluate(
        """() => {
          document.activeElement.blur();
          for (const fold of document.querySelectorAll("details:not(#bounds)")) fold.open = false;
          document.getElementById("toast").replaceChildren();
        }"""
    )
    shared_page.faults.clear()
    yield shared_page.open(load("starter")).tab("Run")
    page.unroute_all()
    page.context.set_offline(False)
    assert shared_page.faults == []
