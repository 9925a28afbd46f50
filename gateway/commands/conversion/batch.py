"""Converts one batch of records. It prints and writes nothing, so any process can do it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from crosswalks import render
from crosswalks.errors import RecordError
from crosswalks.formats.pieces import Piece, finished
from crosswalks.formats.stream_types import CutShort, PassedOver
from crosswalks.options import Options, Output
from crosswalks.record import MARC21, Note, Record
from gateway.commands import output_file
from gateway.commands.conversion.report import Outcomes
from gateway.commands.output_file import Made

_Result = tuple[Made, str, tuple[Note, ...]]
"""What is made of a record, its flavour, and the notes."""


class Converted(NamedTuple):
    made: list[Made]
    outcomes: Outcomes


@dataclass(frozen=True)
class Converter:
    output: Output
    options: Options
    has_report_file: bool

    def convert(self, pieces: list[Piece]) -> Converted:
        """A record that fails is left out, and the outcomes say why."""
        made, outcomes = [], Outcomes(self.has_report_file)
        read = list(finished(pieces))
        results = iter(self._results([each for each in read if isinstance(each, Record)], outcomes))
        for record in read:
            if isinstance(record, PassedOver):
                outcomes.remark(f"passed over {record}")
                continue
            outcomes.is_cut = isinstance(record, CutShort)
            if isinstance(record, RecordError):
                outcomes.refused(None, str(record))
            elif isinstance(result := next(results), str):
                outcomes.refused(record, result)
            else:
                made.append(result[0])
                outcomes.written(record, *result[1:])
        return Converted(made, outcomes)

    def _results(self, records: list[Record], outcomes: Outcomes) -> Sequence[_Result | str]:
        """What is made of each record, or the reason why nothing is.

        A batch that fails is done again one record at a time. Unless a bad record explains the
        failure, it is a fault of the batch path, and the user is told.
        """
        if len(records) < 2 or self.output.stylesheet:  # which is too slow to run twice
            return list(map(self._make_one, records))
        try:
            return self._make(records)
        except Exception as error:
            results = list(map(self._make_one, records))
            if not (isinstance(error, RecordError) and str(error) in results):
                outcomes.remark(
                    f"warning: a batch of {len(records)} records failed, and was converted one"
                    f" record at a time: {error!r}"
                )
            return results

    def _make_one(self, record: Record) -> _Result | str:
        try:
            return self._make([record])[0]
        except RecordError as error:
            return str(error)
        except Exception as error:
            return f"a fault in Tarjoman itself: {error!r}"

    def _make(self, records: list[Record]) -> Sequence[_Result]:
        if self.output.format != "ead":
            return render.render_all(records, self.output, self.options)
        ready = [output_file.ready_for_ead(each, self.output, self.options) for each in records]
        return [(record, MARC21, record.notes) for record in ready]
