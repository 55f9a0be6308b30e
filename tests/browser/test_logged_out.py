"""A form that is sent after an idle logout. The session's cookie lapses with the session."""

from playwright.sync_api import expect

from tests.support import PASSWORD

from .steps import fill, press

TYPED = "<b>Müller</b> & Söhne"


def idle(page):
    page.context.clear_cookies(name="sessionid")


def log_in_again(page, username="metrologist"):
    fill(page, Username=username, Password=PASSWORD)
    press(page, "Log in")
    expect(page.get_by_role("button", name="Log out")).to_be_visible()
    page.wait_for_load_state()


def kept(page):
    page.wait_for_load_state()
    return page.evaluate("sessionStorage.getItem('unsent-form') ?? ''")


def send_after_logout(page, button="Save"):
    idle(page)
    press(page, button)
    expect(page.get_by_role("alert")).to_contain_text("Log in again to get back what you typed")


def named(site, name):
    return [row for row in site.request("GET", "/api/v1/customers/")[1]["results"] if row["name"] == name]


def test_the_same_user_gets_the_form_back_and_sends_it_themselves(page, site):
    page.goto("/customers/new/")
    fill(page, Name=TYPED, Address="1 Street\nTown")
    send_after_logout(page)
    expect(page.locator("body")).not_to_contain_text("Müller")
    fill(page, Username="metrologist", Password="a wrong password")
    press(page, "Log in")
    expect(page.locator(".notice.error")).to_be_visible()
    log_in_again(page)
    expect(page.get_by_label("Name", exact=True)).to_have_value(TYPED)
    expect(page.get_by_label("Address")).to_have_value("1 Street\nTown")
    assert (named(site, TYPED), kept(page)) == ([], "")
    press(page, "Save")
    expect(page.get_by_role("heading", level=1)).to_contain_text(TYPED)
    assert kept(page) == ""


def test_another_user_gets_nothing(page):
    page.goto("/customers/new/")
    fill(page, Name=TYPED)
    send_after_logout(page)
    log_in_again(page, "quality")
    assert (page.get_by_label("Name", exact=True).input_value(), kept(page)) == ("", "")
    expect(page.get_by_role("alert")).to_have_count(0)


def test_choices_come_back_but_no_password_is_kept(log_in):
    page = log_in("admin")
    page.goto("/users/new/")
    fill(page, Username="newcomer", Password="a-secret-for-them")
    page.locator("[name=name]").fill("New Comer")
    page.locator("[name=role]").select_option("quality")
    page.locator("[name=is_active]").uncheck()
    send_after_logout(page)
    assert ("newcomer" in kept(page), "a-secret" in kept(page)) == (True, False)
    log_in_again(page, "admin")
    expect(page.locator("[name=role]")).to_have_value("quality")
    expect(page.locator("[name=is_active]")).not_to_be_checked()
    expect(page.locator("[name=password]")).to_have_value("")


def test_a_reason_returns_to_the_page_of_its_button(log_in):
    page = log_in("quality")
    page.goto("/claims/5/")
    fill(page, Reason="The drift is missing.")
    send_after_logout(page, "Reject")
    log_in_again(page, "quality")
    expect(page.get_by_label("Reason")).to_have_value("The drift is missing.")
    expect(page.locator(".page-head .state")).to_have_text("submitted")


def test_it_is_not_put_over_what_someone_changed_meanwhile(page, site):
    page.goto("/customers/1/edit/")
    fill(page, Name=TYPED)
    send_after_logout(page)
    assert site.request("PATCH", "/api/v1/customers/1/", {"name": "Theirs"})[0] == 200
    log_in_again(page)
    expect(page.get_by_role("alert")).to_contain_text(f"Name: {TYPED}")
    expect(page.get_by_label("Name", exact=True)).to_have_value("Theirs")


def test_it_comes_back_after_a_login_in_another_tab(page):
    page.goto("/customers/new/")
    fill(page, Name=TYPED)
    idle(page)
    (other := page.context.new_page()).goto("/")
    log_in_again(other)
    press(page, "Save")
    page.get_by_role("link", name="Go back to the form").click()
    expect(page.get_by_label("Name", exact=True)).to_have_value(TYPED)


def test_what_is_kept_is_bounded(page):
    page.goto("/customers/new/")
    fill(page, Name="Large")
    page.get_by_label("Address").evaluate(
        "field => { field.removeAttribute('maxlength'); field.value = 'x '.repeat(3e5) }"
    )
    send_after_logout(page)
    assert len(kept(page)) < 1000
    log_in_again(page)
    expect(page.get_by_role("alert")).to_contain_text("too much to keep")


def test_a_page_that_posts_by_script_stays_as_it_is(page):
    page.goto("/customers/import/")
    idle(page)
    page.get_by_label("File").set_input_files({"name": "a.csv", "mimeType": "text/csv", "buffer": b"Name\nA\n"})
    expect(page.get_by_role("alert")).to_contain_text("what you typed is still here")
    assert page.get_by_label("File").input_value().endswith("a.csv")
