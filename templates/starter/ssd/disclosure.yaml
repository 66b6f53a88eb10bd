# A disclosure for the SSD tests: what their report says of the test, the system and the drive. Every item is optional.
{{template "disclosure-preamble"}}

{{template "snia-test"}}

{{template "drive-under-test"}}
