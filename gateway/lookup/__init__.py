"""From a list of ISBNs, ISSNs, LCCNs or OCLC numbers to the best record for each."""
