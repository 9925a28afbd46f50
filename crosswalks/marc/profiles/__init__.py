"""National variants of UNIMARC. Each is a few steps before and after the common rules."""

from crosswalks.marc.profiles import iran
from crosswalks.marc.profiles.profile import Profile

PROFILES: dict[str, Profile] = {iran.PROFILE.flavour: iran.PROFILE}

__all__ = ["PROFILES", "Profile"]
