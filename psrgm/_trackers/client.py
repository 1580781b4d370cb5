"""Requests to one host: the token's guards, waiting and retrying, and errors that name their remedy."""

import ipaddress
import itertools
import os
import ssl
import time
from collections.abc import Callable, Container
from contextlib import suppress
from email.utils import parsedate_to_datetime
from typing import Any

import httpx

from .._errors import DataError
from .._findings import Remedy

Progress = Callable[[str], None]

MAX_WAIT = 900  # seconds in one pull: enough for limits by the minute, without holding a CI job for an hour
_TRIES = 5
_REDIRECTS = 5
_PASSING = (429, 500, 502, 503, 504)


def token_for(address: httpx.URL) -> str:
    """HPEIAM_TOKEN, if it may go to this address."""
    token = os.environ.get("HPEIAM_TOKEN", "").strip()
    if not token:
        return ""
    if not (token.isascii() and token.isprintable()):
        raise DataError("HPEIAM_TOKEN holds a line break or another character that no token has. Set it again.")
    if (allowed := os.environ.get("HPEIAM_TOKEN_HOST", "").strip().lower()) not in ("", address.host):
        raise DataError(f"HPEIAM_TOKEN_HOST keeps the token for {allowed}, not {address.host}. Check the address.")
    if address.scheme != "https" and not _is_loopback(address.host):
        raise DataError(f"The token would go to {address.host} unencrypted. Use https://, or unset HPEIAM_TOKEN.")
    return token


class Client:
    def __init__(self, api: httpx.URL, credentials: dict[str, str], token_advice: str, progress: Progress) -> None:
        self.api, self.signed_in, self.progress = api, bool(credentials), progress
        self._token_advice = token_advice
        self._secrets = [value.split()[-1] for value in credentials.values()]
        self._waited = self._pause = 0.0
        try:
            self.http = httpx.Client(
                headers={"Accept": "application/json", "User-Agent": "hpeiam", **credentials},
                timeout=httpx.Timeout(120, connect=15),
                verify=_certificates() if api.scheme == "https" else ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT),
                trust_env=api.scheme == "https" or not credentials,  # a proxy could read a token in plain HTTP
            )
        except (OSError, ValueError, ImportError, httpx.InvalidURL) as error:
            cause = error.strerror if isinstance(error, OSError) else "a kind of proxy that is not supported"
            raise DataError(f"Cannot set up the connection ({cause}). Check SSL_CERT_FILE and HTTPS_PROXY.") from None

    def json(self, path: str, params: Any = None, *, body: Any = None, tolerate: Container[int] = ()) -> Any:
        """The answer, or None if its status is one to `tolerate`. With a `body`, the request is a POST."""
        response = self.send(httpx.URL(f"{self.api}{path}", params=params), body, tolerate)
        return response.json() if response.is_success else None

    def send(self, url: httpx.URL, body: Any = None, tolerate: Container[int] = ()) -> httpx.Response:
        for _ in range(_REDIRECTS):
            if (url.scheme, url.host, url.port) != (self.api.scheme, self.api.host, self.api.port) or url.userinfo:
                raise DataError(
                    f"{self.api.host} sends us on to {url.scheme}://{url.netloc.decode()}, and a pull stays with one "
                    f"host. If the project has moved, give its new address. If that is a sign-in page: "
                    f"{self._token_advice}"
                )
            response = self._retrying(url, body)
            if not response.has_redirect_location:
                break
            url = url.join(response.headers["location"])
        is_page = response.is_success and response.content.lstrip()[:1] not in (b"{", b"[")
        if is_page or not (response.is_success or response.status_code in tolerate):
            raise self._refusal(response)
        return response

    def _retrying(self, url: httpx.URL, body: Any) -> httpx.Response:
        for attempt in itertools.count():
            self._wait()
            try:
                response = self.http.request("GET" if body is None else "POST", url, json=body)
            except httpx.RequestError as error:
                if "CERTIFICATE_VERIFY_FAILED" in str(error):
                    raise DataError(
                        f"The certificate of {url.host} is not trusted ({error}). "
                        "If your company signs its own, name its certificate file in SSL_CERT_FILE."
                    ) from None
                if attempt >= 2:
                    raise DataError(
                        f"Cannot reach {url.host}: {self._clean(str(error) or type(error).__name__)}. "
                        "Check the address, the network and HTTPS_PROXY."
                    ) from None
                self._pause = 2**attempt
                continue
            asked, limited = _asked_wait(response), _is_limited(response)
            if not (limited or response.status_code in _PASSING) or attempt + 1 == _TRIES:
                self._pause = asked or 0  # a success may ask for a pause too, before the next request
                break
            # GitHub asks for a minute, and then longer, after a limit that names no time.
            self._pause = (60 if limited else 1) * 2**attempt if asked is None else asked
        return response

    def _wait(self) -> None:
        pause, self._pause = self._pause, 0
        if pause <= 0:
            return
        self._waited += pause
        if self._waited > MAX_WAIT:
            raise DataError(
                f"{self.api.host} asks for a wait of {pause:,.0f} s, and a pull waits at most {MAX_WAIT} s in all. "
                + ("Try again later." if self.signed_in else f"A token raises the limit. {self._token_advice}")
            )
        self.progress(f"Waiting {pause:,.0f} s for {self.api.host}")
        time.sleep(pause)

    def _refusal(self, response: httpx.Response) -> DataError:
        status, where = response.status_code, f"{self.api.host}{response.url.path}"
        if response.is_success:
            remedy = Remedy("Check the address and {tracker}. {}", self._token_advice)
            return DataError(f"{where} answered with a page, not with data.", code="wrong-tracker", remedy=remedy)
        if _is_limited(response) or status >= 500:
            remedy = Remedy("Try again later.")
        elif status in (401, 403):
            remedy = Remedy.of(
                "The token was refused, or may not read this. " if self.signed_in else "", self._token_advice
            )
        elif status in (400, 422):
            remedy = Remedy("Check {query}.")
        else:
            remedy = Remedy("Check the address and {tracker}. If the project is private: {}", self._token_advice)
        said = self._clean(_message(response))[:300].rstrip(".")
        cause = f"{where} answered {status} {httpx.codes.get_reason_phrase(status)}{said and f' ({said})'}."
        return DataError(cause, code="tracker-refused", remedy=remedy)

    def _clean(self, text: str) -> str:
        """A server may quote the request in its complaint."""
        for secret in filter(None, [*self._secrets, os.environ.get("HPEIAM_TOKEN", "").strip().rpartition(":")[2]]):
            text = text.replace(secret, "***")
        return text


def _is_loopback(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    return host == "localhost"


def _certificates() -> ssl.SSLContext:
    """httpx's own or SSL_CERT_FILE, the system's, and those named for requests and curl."""
    context = httpx.create_ssl_context()
    context.load_default_certs()
    for bundle in filter(None, map(os.environ.get, ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"))):
        context.load_verify_locations(bundle)
    return context


def _is_limited(response: httpx.Response) -> bool:
    if response.status_code == 403:  # as GitHub says it
        return _asked_wait(response) is not None or "rate limit" in _message(response).lower()
    return response.status_code == 429


def _asked_wait(response: httpx.Response) -> float | None:
    """In seconds. Times are taken against the server's clock, which may differ from ours."""
    headers = response.headers
    with suppress(ValueError, KeyError):
        now = parsedate_to_datetime(headers["date"]).timestamp() if "date" in headers else time.time()
        if after := headers.get("retry-after"):
            return float(after) if after[0].isdecimal() else parsedate_to_datetime(after).timestamp() - now
        for prefix in ("x-ratelimit", "ratelimit"):
            if headers.get(f"{prefix}-remaining") == "0" and not response.is_success:
                return max(int(headers[f"{prefix}-reset"]) - now, 0) + 1
    return None


def _message(response: httpx.Response) -> str:
    with suppress(ValueError, AttributeError):
        answer = response.json()
        said = next(filter(None, map(answer.get, ("message", "errorMessages", "errors", "error"))), "")
        return " ".join(map(str, said)) if isinstance(said, list) else str(said)
    return ""
