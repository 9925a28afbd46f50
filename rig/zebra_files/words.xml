<!-- Case and accents are folded. The hyphens inside an ISBN stay, so only that form finds it. -->
<icu_chain locale="en">
  <transform rule="[:Control:] Remove"/>
  <transliterate rule="[^0-9] { '-' > ' '; '-' } [^0-9Xx] > ' ';"/>
  <tokenize rule="l"/>
  <transform rule="[[:WhiteSpace:][:Punctuation:]-[\-]] Remove"/>
  <display/>
  <casemap rule="l"/>
  <transform rule="NFD; [:Mn:] Remove; NFC"/>
</icu_chain>
