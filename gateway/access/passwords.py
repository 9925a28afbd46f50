"""Password hashes: scrypt, written as `scrypt:N:r:p:SALT:HASH` with hexadecimal bytes."""

import hashlib
import hmac
import os
import re
import unicodedata
from typing import NamedTuple

_FORM = re.compile(r"scrypt:(\d{1,8}):(\d\d?):(\d\d?):((?:[0-9a-f]{2}){8,}):([0-9a-f]{64})")
_MOST_MEMORY = 128 * 1024 * 1024


class PasswordHash(NamedTuple):
    cost: int
    block_size: int
    parallelism: int
    salt: bytes
    digest: bytes = b""

    def matches(self, password: str) -> bool:
        """Slow on purpose, so keep it off the event loop."""
        return hmac.compare_digest(self.derive(password), self.digest)

    def derive(self, password: str) -> bytes:
        return hashlib.scrypt(
            encode(password),
            salt=self.salt,
            n=self.cost,
            r=self.block_size,
            p=self.parallelism,
            maxmem=2 * _MOST_MEMORY,
            dklen=32,
        )

    def __str__(self) -> str:
        costs = f"{self.cost}:{self.block_size}:{self.parallelism}"
        return f"scrypt:{costs}:{self.salt.hex()}:{self.digest.hex()}"


def encode(password: str) -> bytes:
    """The same bytes however a keyboard composed its accents."""
    return unicodedata.normalize("NFC", password).encode("utf-8", "surrogatepass")


def make(password: str) -> str:
    recipe = PasswordHash(2**14, 8, 1, os.urandom(16))
    return str(recipe._replace(digest=recipe.derive(password)))


def parse(text: str) -> PasswordHash:
    """Raises ValueError, which does not quote the text: it may be a password put in by mistake."""
    if match := _FORM.fullmatch(text):
        cost, block_size, parallelism = map(int, match.groups()[:3])
        power_of_two = cost > 1 and cost & (cost - 1) == 0
        in_range = 0 < 128 * cost * block_size <= _MOST_MEMORY and cost < 2 ** (16 * block_size)
        if power_of_two and in_range and parallelism:
            salt, digest = bytes.fromhex(match[4]), bytes.fromhex(match[5])
            return PasswordHash(cost, block_size, parallelism, salt, digest)
    raise ValueError("must be a hash made by `tarjoman hash-password`")
