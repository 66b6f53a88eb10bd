# An SPC-2 plan. Flags override it. See what it would do, then run it:
#   assay collect spc2 --plan plan.yaml --dry-run
#   assay collect spc2 --plan plan.yaml --out run
benchmark: spc2

# The volumes of the ASU, in address order. EVERYTHING ON THEM IS OVERWRITTEN.
asu:

streams:          # the maximum of each LFP and LDQ sequence; at least 5
lfp_streams:      # or one for each of LFP's six sequences, such as [64, 64, 32, 32, 128, 128]
ldq_streams:      # and for each of LDQ's four
vod_streams:      # each reads 0.786 MB/s
vod_depth:        # the most video reads in flight; blank suits most storage

# The sponsor may lengthen these.
ramp_up: 3 min
first_ramp_up: 3 min  # of each sequence's first run; LDQ runs 11 and 16 take at least 10 min
vod_ramp_up: 20 min

energy: false     # true runs SPC-2/E; add the analyser's logs afterwards with assay import power
idle:             # with energy: the last idle phase; blank is 30 min
idle_states:      # idle phases before the last, if the storage has lighter states
idle_state:       # the length of each; blank is 10 min

{{template "plan-hosts"}}
host_streams:     # the most streams of a host, such as [load2=16], or [32] for all

{{template "plan-options"}}
