"""A light HTTP client, so that the server has most of the machine."""

import json
import re
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection
from http.cookies import SimpleCookie
from typing import Any
from urllib.parse import urlencode


class Client:
    def __init__(self, port: int, token: str = "") -> None:
        self.connection, self.etag = HTTPConnection("127.0.0.1", port, timeout=120), ""
        self.headers = {"Authorization": f"Token {token}"} if token else {}
        self.cookies = SimpleCookie()

    def send(self, method: str, path: str, body: str | None = None, **headers: str) -> tuple[int, bytes]:
        named = {name.replace("_", "-"): value for name, value in headers.items()}
        self.connection.request(method, path, body and body.encode(), self.headers | named)
        reply = self.connection.getresponse()
        for cookie in reply.headers.get_all("Set-Cookie", []):
            self.cookies.load(cookie)
            self.headers["Cookie"] = "; ".join(f"{name}={own.value}" for name, own in self.cookies.items())
        self.etag = reply.headers.get("ETag", "")
        return reply.status, reply.read()

    def get(self, path: str) -> bytes:
        status, content = self.send("GET", path)
        assert status == 200, (path, status, content[:300])
        return content

    def send_json(self, method: str, path: str, body: Any, **headers: str) -> tuple[int, Any]:
        status, content = self.send(method, path, json.dumps(body), Content_Type="application/json", **headers)
        return status, json.loads(content)

    def log_in(self, username: str, password: str) -> "Client":
        token = re.findall(r'csrfmiddlewaretoken" value="([^"]+)', self.get("/login/").decode())[0]
        form = urlencode({"username": username, "password": password, "csrfmiddlewaretoken": token})
        assert self.send("POST", "/login/", form, Content_Type="application/x-www-form-urlencoded")[0] == 302
        return self


def requests_a_second(port: int, token: str, path: Callable[[int], str], seconds: float, clients: int = 4) -> float:
    end = time.monotonic() + seconds

    def keep_asking(start: int) -> int:
        client, count = Client(port, token), 0
        while time.monotonic() < end:
            client.get(path(start + count * clients))
            count += 1
        return count

    with ThreadPoolExecutor(clients) as pool:
        return sum(pool.map(keep_asking, range(clients))) / seconds
