# A disclosure for the SNIA SSS PTS Client: the items of its section 5.
{{template "disclosure-preamble"}}

{{template "snia-test"}}

system:
  peripherals:          # or none
  # These are read from the system. Give only those that validate reports as missing.
  model:
  motherboard:
  cpu:
  memory:
  adapter:              # the host bus adapter
  primary_storage:
  os:
  file_system:
  software:

device:
  manufacturer:
  form_factor:          # such as M.2 2280
  media:                # such as TLC NAND flash
  features:             # optional
  purge_unsupported: false  # true only if the drive has no way to be purged
  # These are read from the drive. Give only those that validate reports as missing.
  model:
  serial:
  firmware:
  capacity:
  interface:            # with its speed
