"""Holdings with every member filled in, in both of the OPAC syntax's forms."""

from adapters.opac.holdings import Circulation, Holding, Volume
from tests.support.records import record

FULL = Holding(
    *["y", "3", "ta", "4", "8", "1", "260105", "XX", "Médiathèque", "Stacks", "PQ1 .A2", "Folio"],
    *["c.2", "Ask <here> & wait", "Microfilm", "No copies", "v.1-9"],
    (Volume("v.1", "1999", "v.1 (1999)"), Volume("v.2")),
    (
        Circulation(
            False, "2026-02-01", "2026-09-01", "Staff", "3901", True, True, "v.1", "m", "Bindery"
        ),
        Circulation(True, item_id="3902", renewable=False, on_hold=False),
    ),
)
MARC_HOLDINGS = record(
    "marc21",
    "001 h1",
    "004 b1",
    "008 2601054u    8   4001aueng0260105",
    "852 0#$aYY$bAnnexe$hQA76$i.B3$xBought cheaply",
    "866 40$80$av.1-12",
    leader="00000ny  a22000003n 4500",
)
