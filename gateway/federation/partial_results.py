"""What a database tells its client when targets fail."""

from collections.abc import Mapping, Sequence

from adapters.catalog import TargetReport
from crosswalks.diagnostics import Bib1, Sru
from crosswalks.errors import RequestError, TargetError, TarjomanError


def nobody_answered(errors: Mapping[str, TarjomanError]) -> TarjomanError:
    """The query's own diagnostic if every target refused it, else that of the first to fail."""
    failures = [error for error in errors.values() if not isinstance(error, RequestError)]
    if not failures:
        return next(iter(errors.values()))
    causes = "; ".join(f"{name}: {error}" for name, error in errors.items())
    kind = type(failures[0]) if isinstance(failures[0], TargetError) else TargetError
    return kind(f"no target answered ({causes})")


def missing_targets(reports: Sequence[TargetReport]) -> str:
    """Name the targets whose part is missing, or give an empty string."""
    return "; ".join(f"{each.name}: {each.message}" for each in reports if each.status != "ok")


def apply_partial(partial: str, reports: Sequence[TargetReport]) -> list[TarjomanError]:
    """Give the warnings that `partial` asks for, or raise if it forbids a partial result."""
    if partial == "allow" or not (missing := missing_targets(reports)):
        return []
    if partial == "fail":
        raise TargetError(f"not every target answered ({missing})")
    return [
        TargetError(
            f"partial results ({missing})",
            bib1=Bib1.DATABASE_UNAVAILABLE,
            sru=Sru.VALID_PARTIAL_RESULTS,
        )
    ]
