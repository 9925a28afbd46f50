from tests.support.conversion import as_unimarc, converted


def test_each_item_gets_the_852_that_it_is_linked_to():
    fields = (
        "852 8#$81$bMain$hA 1",
        "852 8#$82$bStore$hB 2",
        "876 ##$82$3v.1$a77$p3901",
        "876 ##$82$3v.2$a78$p3902",
        "866 40$81$av.1-9",
    )
    assert as_unimarc(*fields) == [
        "852 5#$bMain$jA 1$yv.1-9",
        "852 5#$bStore$jB 2$yv.1$m3901",
        "852 5#$bStore$jB 2$yv.2$m3902",
    ]
    assert ("dropped", "876", "local holdings data $8 $a") in converted("marc21", *fields).notes


def test_holdings_with_no_location_are_parked():
    assert as_unimarc("866 40$av.1-9") == ["886 2#$2marc21$a866$b40$av.1-9"]


def test_long_holdings_fit_in_iso_2709():
    statements = [f"866 40$av.{n} (1900:Jan.-1900:Dec.), lacking no. {n}" for n in range(400)]
    found = converted("marc21", "852 ##$aDLC", *statements).select({"852"})
    assert sum(len(field.values("y")) for field in found) == 400
    assert max(len(field.text) for field in found) < 9999
