"""Password hashes: scrypt, written as `scrypt:N:r:p:SALT:HASH` with hexadecimal bytes."""

import hashlib
import hmac
import os
import re
import unicodedata
from typing import NamedTuple

_HASH_FORMAT = re.compile(r"scrypt:(\d{1,8}):(\d\d?):(\d\d?):((?:[0-9a-f]{2}){8,}):([0-9a-f]{64})")
_MOST_MEMORY = 128 * 1024 * 1024


class PasswordHash(NamedTuple):
    cost: int
    block_size: int
    parallelism: int
    salt: bytes
    digest: bytes = b""

    def matches(self, password: str) -> bool:
        """Return whether the password is right. Slow by design: keep it off the event loop."""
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
    """Return a password as UTF-8 in NFC, so that it matches however its accents were typed."""
    return unicodedata.normalize("NFC", password).encode("utf-8", "surrogatepass")


def make(password: str) -> str:
    """Return the hash of a password, with a new salt, as text for the configuration."""
    parameters = PasswordHash(2**14, 8, 1, os.urandom(16))
    return str(parameters._replace(digest=parameters.derive(password)))


def parse(text: str) -> PasswordHash:
    """Read a hash, or raise `ValueError` if it is malformed or its costs are out of range.

    The error does not quote the text, which may be a password entered by mistake.
    """
    if match := _HASH_FORMAT.fullmatch(text):
        cost, block_size, parallelism = map(int, match.groups()[:3])
        power_of_two = cost > 1 and cost & (cost - 1) == 0
        in_range = 0 < 128 * cost * block_size <= _MOST_MEMORY and cost < 2 ** (16 * block_size)
        if power_of_two and in_range and parallelism:
            salt, digest = bytes.fromhex(match[4]), bytes.fromhex(match[5])
            return PasswordHash(cost, block_size, parallelism, salt, digest)
    raise ValueError("must be a hash made by `tarjoman hash-password`")
