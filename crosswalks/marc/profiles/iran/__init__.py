"""Iran MARC: UNIMARC with twelve changes, Hijri dates and Persian digits.

Changes 5 and 7 to 11 need no step on the way in, because the common rules already keep a repeated
subfield in its order and carry a qualifier or the name of a source as it is given.
"""

from crosswalks.marc.profiles.iran import dates, description, national_fields, places, text
from crosswalks.marc.profiles.profile import Profile, Steps
from crosswalks.record import IRANMARC

PROFILE = Profile(
    IRANMARC,
    reading=Steps(
        always=(
            national_fields.drop_staff,
            text.remove_stray_marks,
            text.remove_display_punctuation,
            text.digits_in_codes,
            text.class_numbers,
            national_fields.language_codes,
            dates.record_dates,
        ),
        bibliographic=(
            national_fields.read_incomplete,
            dates.publication_dates,
            dates.projected_date,
            dates.read_eras,
            national_fields.glossary_notes,
            national_fields.form_titles,
            national_fields.names_in_9,
            places.to_standard_codes,
        ),
    ),
    marc21=Steps(bibliographic=(national_fields.mark_partial, places.to_043)),
    unimarc=Steps(
        bibliographic=(
            national_fields.code_illustrations,
            national_fields.join_book_numbers,
            places.park,
        )
    ),
    writing=Steps(
        always=(national_fields.name_country, text.remove_stray_marks),
        bibliographic=(
            national_fields.write_incomplete,
            description.imprint_in_210,
            description.persian_first,
            dates.code_missing_dates,
            dates.write_eras,
            national_fields.code_illustrations,
            national_fields.split_book_numbers,
            places.restore,
        ),
    ),
)
