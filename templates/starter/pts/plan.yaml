# A plan for the SNIA SSS PTS Client. Flags override it. See what it would do, then run it:
#   assay collect pts all --plan plan.yaml --dry-run
#   assay collect pts all --plan plan.yaml --out run
benchmark: pts

target:           # the drive, such as /dev/disk/by-id/nvme-X. EVERYTHING ON IT IS ERASED.
purge:            # nvme-format, nvme-sanitize, ata-secure-erase, scsi-format, discard, command or none
purge_command:    # for "command": a shell command, which finds the drive in $ASSAY_TARGET
write_cache: keep # the specification wants it disabled; "off" does that for the run

# The specification asks for these.
active_range: [100%, 75%]
amount: [8 GiB, 16 GiB]
max_rounds: 25

# These are your choice. Depth is the requests in flight from each thread.
threads:          # blank is 2
depth:            # blank is 16
latency_threads: 1
latency_depth: 1

{{template "plan-options"}}
