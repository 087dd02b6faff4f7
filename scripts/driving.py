"""Steps in the app's pages, for the browser tests and the screenshots."""

from playwright.sync_api import Locator, Page


def settled(page: Page) -> None:
    """Wait until the app has stood still for a moment, with everything drawn."""
    page.wait_for_function(
        """() => {
          const busy = !document.querySelector('[data-test-script-state=notRunning] h1')
            || document.querySelector('[data-testid=stSkeleton], .mt-waiting')
            || document.querySelector(':is([data-testid=stPlotlyChart], .mt-chart):not(:has(.main-svg))');
          if (busy || !window.stillSince) window.stillSince = performance.now();
          return performance.now() - window.stillSince > 500 && delete window.stillSince;
        }"""
    )


def go_to(page: Page, title: str) -> None:
    """Change page, through a menu if the page is in one."""
    menus = {
        "Your data": ("From fish", "Direct estimates", "Many stocks"),
        "Background": ("Learn", "Evidence", "Methods"),
    }
    for menu in (menu for menu, titles in menus.items() if title in titles):
        page.get_by_text(menu, exact=True).click()
    page.locator("a").get_by_text(title, exact=True).click()


def median(page: Page, row: int = 0) -> Locator:
    """The first figure in a row of the answer."""
    return page.locator(".mt-answer tbody td:first-of-type").nth(row)
