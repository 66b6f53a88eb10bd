# A disclosure for the SNIA SSS PTS Client: the items of its section 5.
{{template "disclosure-preamble"}}

{{template "snia-test"}}

{{template "drive-under-test"}}
