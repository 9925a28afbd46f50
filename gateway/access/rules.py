"""Who may connect, log in and use which database, and how often.

A caller is anonymous or one of the configured clients. It must pass the server's allow-list, then
the database's, and for a private database be a client that was granted it.

A failed login reveals nothing: an unknown name gets the same error as a wrong password, after the
same time. Checking a hashed password is slow by design, so it runs on one thread behind a bounded
queue, and a password that was right once is recognised afterwards by its HMAC.
"""

import asyncio
import hmac
import os
from collections.abc import Container
from concurrent.futures import ThreadPoolExecutor

from adapters.service import Caller
from crosswalks.errors import AccessDenied, LoginFailed, LoginRequired, TooBusy
from gateway.access import passwords
from gateway.access.addresses import Networks
from gateway.access.client_rate_limit import RateTable, address_key
from gateway.settings import ClientSettings, Settings

MOST_WAITING_HASHES = 32
MOST_WAITING_HASHES_FOR_AN_ADDRESS = 4

_FINGERPRINT_KEY = os.urandom(32)
_HASHER = ThreadPoolExecutor(1, "password")


def _fingerprint(password: str) -> bytes:
    """Return a password's HMAC: quick to make, and of fixed length for constant-time comparison."""
    return hmac.digest(_FINGERPRINT_KEY, passwords.encode(password), "sha256")


class _Client:
    def __init__(self, settings: ClientSettings) -> None:
        self.databases = frozenset(settings.databases)
        self.networks = Networks(settings.allow)
        self.rate = settings.rate
        hashed, password = settings.password_hash, settings.password
        self.hashed = passwords.parse(hashed.get_secret_value()) if hashed else None
        self.fingerprint = _fingerprint(password.get_secret_value()) if password else b""
        """Of the right password. For a hashed password it is empty until the first login."""


class Access:
    """The access rules of one configuration. A reload makes new ones with the same rate table."""

    def __init__(self, settings: Settings, rates: RateTable) -> None:
        self.networks = Networks(settings.server.allow)
        self._rates = rates
        self._anonymous_rate = settings.server.rate
        self._clients = {name: _Client(each) for name, each in settings.clients.items()}
        self._public: Container[str] = {n for n, each in settings.databases.items() if each.public}
        self._database_networks = {n: Networks(d.allow) for n, d in settings.databases.items()}
        self._dummy_hash = next(
            (each.hashed for each in self._clients.values() if each.hashed), None
        )
        self._hashing: dict[tuple[str, str, bytes], asyncio.Future[bool]] = {}

    async def login(self, address: str, user: str | None, password: str | None) -> Caller:
        """Return the caller, or raise `AccessDenied`, `LoginFailed` or `TooBusy`.

        Many programs always send some login. The caller is therefore anonymous, and not refused, if
        it gives a name without a password or if the gateway has no clients.
        """
        self.check_address(address)
        if not (user and password and self._clients):
            return Caller(address)
        self._limit_failed_logins(address, 0)
        if await self._verify(address, user, password):
            return Caller(address, user)
        self._limit_failed_logins(address, 1)
        raise LoginFailed("wrong user or password, or not allowed from this address")

    def check_address(self, address: str) -> None:
        """Raise `AccessDenied` unless `server.allow` admits the address."""
        if not self.networks.allows(address):
            raise AccessDenied(f"the address {address} is not allowed (server.allow)")

    def refusal(self, database: str, caller: Caller) -> AccessDenied | None:
        """Return the error that denies a caller this database, or `None` if it may use it.

        The current rules apply, not those in force when the caller logged in.
        """
        address = caller.address
        if not (
            self.networks.allows(address) and self._database_networks[database].allows(address)
        ):
            return AccessDenied(f"database {database} is closed to the address {address}", database)
        if database in self._public:
            return None
        client = self._clients.get(caller.client) if caller.client else None
        if client is None:
            return LoginRequired(f"database {database} needs a client's login", database)
        if database not in client.databases or not client.networks.allows(address):
            return AccessDenied(f"database {database} is closed to this client", database)
        return None

    def charge(self, caller: Caller) -> None:
        """Count a request against the caller's rate, or raise `TooBusy`."""
        client = self._clients.get(caller.client) if caller.client else None
        if client is None:
            rate = self._anonymous_rate
            if rate and not self._rates.admit(address_key(caller.address), rate):
                raise TooBusy(f"more than {rate:g} requests a second (server.rate)")
        elif client.rate and not self._rates.admit(f"@{caller.client}", client.rate):
            setting = f"clients.{caller.client}.rate"
            raise TooBusy(f"more than {client.rate:g} requests a second ({setting})")

    def _limit_failed_logins(self, address: str, cost: int) -> None:
        """Count `cost` failed logins, or raise `TooBusy` if the address has had too many.

        A cost of 0 only checks. That comes before the password is tried, so that an address over
        its rate does not learn whether a guess was right.
        """
        rate = self._anonymous_rate
        if rate and not self._rates.admit(f"?{address_key(address)}", rate, cost):
            raise TooBusy(f"more than {rate:g} failed logins a second (server.rate)")

    async def _verify(self, address: str, user: str, password: str) -> bool:
        """Return whether the password is right and the client may log in from this address."""
        offered = _fingerprint(password)
        attempt = (address, user, offered)
        client = self._clients.get(user)
        if client is not None and client.networks.allows(address):
            if hmac.compare_digest(offered, client.fingerprint):
                return True
            if client.hashed:
                if right := await self._verify_hash(attempt, client.hashed, password):
                    client.fingerprint = offered
                return right
        if self._dummy_hash:  # so that every failure takes as long as a hashed client's
            await self._verify_hash(attempt, self._dummy_hash, password)
        return False

    async def _verify_hash(
        self, attempt: tuple[str, str, bytes], hashed: passwords.PasswordHash, password: str
    ) -> bool:
        """Return whether the password matches, or raise `TooBusy` if the queue is full.

        Identical attempts that arrive together share one check.
        """
        check = self._hashing.get(attempt)
        if check is None:
            from_address = sum(other[0] == attempt[0] for other in self._hashing)
            if (
                from_address >= MOST_WAITING_HASHES_FOR_AN_ADDRESS
                or len(self._hashing) >= MOST_WAITING_HASHES
            ):
                raise TooBusy("too many logins at once")
            check = asyncio.get_running_loop().run_in_executor(_HASHER, hashed.matches, password)
            check.add_done_callback(lambda _: self._hashing.pop(attempt))
            self._hashing[attempt] = check
        return await asyncio.shield(check)
