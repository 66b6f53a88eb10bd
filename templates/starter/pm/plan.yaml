# A plan for the SNIA Persistent Memory PTS. Flags override it. See what it would do, then run it:
#   assay collect pm individual --plan plan.yaml --dry-run
#   assay collect pm individual --plan plan.yaml --out run
benchmark: pm

# A file on fsdax, a devdax device or a sector-mode device. EVERYTHING ON IT IS OVERWRITTEN.
target:
mode:             # blockio_sync, memcopy_nosync, memcopy_ossync, memcopy_clwb or memcopy_nt

stream:           # such as [RND 64B Read, SEQ 4K Write]; blank is the sixteen of Figure 6-1
capture:          # for the composite and replay tests: a file from assay capture
threads: [1, 2, 4, 8, 16, 32, 64, 128]
ceiling:          # the most mean response time for the MaxIOPS point, such as 5 us
step: 1 s         # how long each step of a capture is replayed

# To try things out, leave the target blank and let Assay make a file:
scratch:          # a folder; on an fsdax file system, the file is persistent memory
capacity:         # its size, such as 1 GiB; with a target, how much of it to use
time_scale:       # such as 0.01; shortens every duration, so the run cannot be compliant
seed:             # the same seed gives the same requests
