"""Steps that the browser tests share."""

from pathlib import Path


def settled(page):
    """The page is busy from the moment a control changes until every part on screen has been drawn."""
    page.wait_for_selector("body[data-state=idle]")
    return page


def read(page, part):
    return settled(page).inner_text(part)


def show(page, screen):
    page.get_by_role("button", name=screen, exact=True).click()
    settled(page)


def download(page, name):
    with page.expect_download() as pending:
        page.get_by_role("button", name=name, exact=True).click()
    return Path(pending.value.path())


def open_file(page, path):
    page.get_by_label("Drop a file here").set_input_files(path)
    page.wait_for_selector(".lead")
    return settled(page)
