<!-- A whole field as one term, without its case, accents and punctuation. -->
<icu_chain locale="en">
  <transform rule="[[:Control:][:Punctuation:]] Remove"/>
  <display/>
  <casemap rule="l"/>
  <transform rule="NFD; [:Mn:] Remove; NFC"/>
</icu_chain>
