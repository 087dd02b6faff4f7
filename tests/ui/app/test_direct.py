"""The Direct estimates page."""

from playwright.sync_api import expect


def test_page(page):
    page.goto("/direct?tmax=28")
    page.get_by_role("button", name="Load a simulated example").click()
    expect(page.get_by_text("is an upper bound on M")).to_be_visible()
    (chart := page.locator(".nsewdrag")).hover()
    box = chart.bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + 0.99 * box["width"], box["y"] + box["height"] / 2, steps=5)
    page.mouse.up()
    expect(page.get_by_role("textbox", name="First age (yr)")).not_to_have_value("")
    page.get_by_role("textbox", name="Known F (1/yr)").fill("0.2")
    expect(page.get_by_text("less F = 0.2")).to_be_visible()
    page.get_by_text("Update with: Catch curve").click()
    expect(page.get_by_text("Do not fit the same data again")).to_be_visible()


def test_a_wrong_file_does_not_cost_the_typed_cells(page):
    page.goto("/direct?catch_table=age,catch%0A1,90")
    page.locator("input[type=file]").set_input_files(
        {"name": "a.csv", "mimeType": "text/csv", "buffer": b"a,b\n1,2"}
    )
    expect(page.get_by_text("needs a column named age")).to_be_visible()
    page.get_by_role("button", name="Bring back the cells").click()
    expect(page.get_by_role("textbox", name="Catch at age")).to_have_value("age,catch\n1,90")
