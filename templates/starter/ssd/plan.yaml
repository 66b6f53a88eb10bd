# A plan for the SSD tests. Flags override it. See what it would do, and how much it would write, then run it:
#   assay collect ssd all --plan plan.yaml --dry-run
#   assay collect ssd all --plan plan.yaml --out run
benchmark: ssd

profile:          # enterprise or client
target:           # the drive, such as /dev/disk/by-id/nvme-X. EVERYTHING ON IT IS ERASED.
purge:            # nvme-format, nvme-sanitize, ata-secure-erase, scsi-format, discard, command or none
purge_command:    # for "command": a shell command, which finds the drive in $ASSAY_TARGET

# Blank is the profile's own. The run records a change, and its report shows it.
write_cache:      # off for enterprise, on for client; or keep
active_range:     # 100% for enterprise, 75% for client
threads:          # 4 for enterprise, 2 for client
depth:            # of each thread: 32 for enterprise, 16 for client
max_rounds:       # 25
dirth_size:       # the size of the demand and response test: 8 KiB
dirth_reads:      # its percentage of reads: 65
# Every other parameter of assay collect ssd --help is a key too, such as wsat_fills for --wsat-fills.

{{template "plan-options"}}
