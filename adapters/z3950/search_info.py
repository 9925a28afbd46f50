"""What a Search response says beside its count, as entries of SearchResult-1."""

from collections.abc import Sequence

from adapters.catalog import ResultSet, TargetReport
from adapters.target import ESTIMATED_COUNT
from adapters.z3950.apdu.search import SearchInfo

_MINIMUM = "the count is a minimum"


def target_info(report: TargetReport) -> SearchInfo:
    text = f"{report.status}: {report.message}" if report.message else report.status
    return SearchInfo(report.name, text[:500], report.hits)


def result_info(
    databases: Sequence[str], results: ResultSet, more_remarks: Sequence[str]
) -> list[SearchInfo]:
    """Return how each target fared, and an entry for the databases if there are remarks."""
    entries = list(map(target_info, results.reports))
    remarks = [*results.remarks, *more_remarks]
    if not results.exact and not any(
        _MINIMUM in remark or ESTIMATED_COUNT in remark for remark in remarks
    ):
        remarks.insert(0, _MINIMUM)
    if remarks:
        entries.append(SearchInfo("+".join(databases), "; ".join(remarks), results.count))
    return entries
