"""Use a page by keyboard, finding each control by its exact label."""


def press(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=True).press("Enter")


def fill(page, fields):
    for label, value in fields.items():
        field = page.get_by_label(label, exact=True).last
        if field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(label=value)
        else:
            field.fill(value)


def unfold(page, summary, confirm=False):
    page.get_by_text(summary, exact=True).press("Enter")
    if confirm:
        page.locator("details[open]").get_by_role("checkbox").press("Space")
