"""Z39.50, both ends.

`ber` and `apdu` turn bytes into messages and back, do no I/O, and serve both ends. `session`
answers a client's messages and `server` carries them. `client` is the Catalog, over a `pool` of
`connection`s, which `connector` opens.
"""
