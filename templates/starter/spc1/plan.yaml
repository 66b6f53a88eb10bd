# An SPC-1 plan. Flags override it. See what it would do, then run it:
#   assay collect spc1 --plan plan.yaml --dry-run
#   assay collect spc1 --plan plan.yaml --out run
benchmark: spc1

# The volumes of each ASU, in address order, such as [/dev/disk/by-id/wwn-1, /dev/disk/by-id/wwn-2].
# EVERYTHING ON THEM IS OVERWRITTEN. The ASUs hold 45%, 45% and 10% of the capacity.
asu1:
asu2:
asu3:

iops:             # the load of the 100% phases

# The sponsor may lengthen these.
transition: 3 min
sustain_transition: 3 min
sustain: 8 h

# With compression or deduplication: a shell command whose last line is the physical free
# space, such as "5390 GB". It runs three times, and ASSAY_MOMENT says which.
free_space_command:

depth:            # the most requests in flight; blank suits most storage

{{template "plan-hosts"}}

{{template "plan-options"}}
