import re

from labapp.models import AuditEntry, User
from labapp.services.tokens import user_of
from tests.support import PASSWORD

NEW = "another-long-password"


def test_an_administrator_makes_a_user_whose_password_stays_out_of_the_trail(pages_as, admin):
    form = {"username": "bench", "role": "metrologist", "is_active": "on"}
    assert "too short" in pages_as(admin).post("/users/new/", form | {"password": "short"}).text
    pages_as(admin).post("/users/new/", form | {"password": NEW})
    user = User.objects.get(username="bench")
    assert (user.check_password(NEW), user.can_edit) == (True, True)
    assert not any(secret in str(list(AuditEntry.objects.values())) for secret in (NEW, user.password))


def test_the_last_administrator_stays_one(pages_as, admin):
    assert "one active administrator" in pages_as(admin).post(f"/users/{admin.pk}/", {"role": "viewer"}).text
    assert User.objects.get().is_admin


def test_changing_my_password_needs_the_old_one(pages, metrologist):
    assert "wrong" in pages.post("/account/", {"old": "guess", "password": NEW, "again": NEW}).text
    assert "was changed" in pages.post("/account/", {"old": PASSWORD, "password": NEW, "again": NEW}, follow=True).text
    assert User.objects.get().check_password(NEW)


def test_only_its_owner_revokes_a_token(pages, pages_as, metrologist, admin):
    token = re.search(r'id="token">(\w+)', pages.post("/account/tokens/", {"label": "Bench"}).text)[1]
    url = f"/account/tokens/{metrologist.tokens.get().pk}/revoke/"
    assert (pages_as(admin).post(url).status_code, user_of(token)) == (404, metrologist)
    pages.post(url)
    assert user_of(token) is None


def test_the_list_shows_who_is_locked_out(client, pages_as, admin, viewer):
    shown = []
    for _ in range(5):
        client.post("/login/", {"username": "viewer", "password": "guess"})
        shown.append(pages_as(admin).get("/users/").text.count("locked out"))
    assert shown == [0, 0, 0, 0, 1]
