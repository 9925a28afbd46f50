"""National variants of UNIMARC. Each is a few steps before and after the common rules."""

from importlib import import_module
from typing import TYPE_CHECKING

from crosswalks.record import IRANMARC

if TYPE_CHECKING:
    from crosswalks.marc.profiles.profile import Profile

_MODULES = {IRANMARC: "iran"}


def profile_of(flavour: str) -> "Profile | None":
    """A national flavour's profile, loaded when first needed."""
    if flavour not in _MODULES:
        return None
    profile: Profile = import_module(f"{__name__}.{_MODULES[flavour]}").PROFILE
    return profile
