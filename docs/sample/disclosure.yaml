# An example of a complete SPC-1 disclosure. The company, the product, the
# prices and the letters are made up. It goes with a simulated run: see make.sh.
# Its dates must be later than the run.
sponsor:
  name: Example Storage
  website: https://storage.example
  contact: Performance engineering
  email: benchmarks@storage.example
  logo: logo.png
  release: This is an example. Anyone may copy it, whole or in part, to show what a report looks like.
  trademarks: The sponsor and its product are made up, and claim no trademark.
  letter_of_good_faith: letter.pdf

auditor:
  name: Example Audit
  website: https://audit.example
  contact: Audit desk
  email: desk@audit.example
  certification: letter.pdf

product:
  name: Model Array 24
  description: >
    A made-up all-flash array with two controllers. It stands for the device model
    that produced this report's figures. The benchmark used its inline compression.
  website: https://storage.example/model-array
  power_loss_protection: >
    Each write is mirrored to both controllers' caches before it is acknowledged.
    If power fails, capacitors hold the caches up while they are copied to flash.

submission:
  identifier: A00000
  date: 2027-06-21
  url: https://storage.example/results/A00000
  spc_logo: spc-logo.png
  exceptions: none

storage:
  protection: Protected 2
  protection_description: All volumes are on one RAID 6 pool. Controllers, paths and power supplies are doubled.
  devices:
    - {description: 480 GB SAS SSD, count: 8, capacity: 480 GB, cache: 512 MiB}
  data_migration: none
  optimized_asus: [1, 2, 3]
  optimization: General-purpose inline compression, applied to every block.
  free_space:
    after_volume_creation: 2600 GB
    after_prefill: 1790 GB
    after_repeatability: 1775 GB

configuration:
  host_software: none
  adapters: 2 dual-port 32 Gb/s Fibre Channel adapters, PCIe 4.0
  controllers: 2 controllers, each with 64 GiB of cache, 4 Fibre Channel ports and 2 SAS ports, reaching all 8 devices
  front_end: 4 Fibre Channel links at 32 Gb/s
  back_end: 4 SAS links at 12 Gb/s, each reaching all 8 devices
  other_components: none
  summary:
    - {count: 2, description: Fibre Channel adapters}
    - {count: 1, description: Model Array 24}
    - {count: 2, description: Controllers}
    - {count: 128, description: GiB of cache in all}
    - {count: 8, description: Front-end ports}
    - {count: 8, description: Storage devices (SSDs)}
  rack_units: 2
  network: The host is cabled directly to the array, with two links to each controller.
  tuning:
    - {component: Host, parameter: queue/scheduler, value: none, description: No reordering of requests}
    - {component: Array, parameter: compression, value: "on"}
  scripts: [setup.txt]

persistence:
  power_cycled: true
  hosts_in_tsc: false

pricing:
  items: prices.csv
  currency: USD
  target_country: USA
  effective_date: 2027-06-01
  availability_date: 2027-07-15
  discount_basis: Published schedule, open to any customer
  packages:
    - {name: Starter, percent: 5, basis: Published bundle of the array and its software}
  maintenance:
    months: 36
    hours_per_day: 24
    days_per_week: 7
    response_hours: 4
    on_site_hours: 4
    warranty: Three years on all parts
  quotations:
    - {supplier: Example Reseller, valid_until: 2027-09-30, file: letter.pdf}
  differences: none
  notice: (Example. The wording that the SPC prescribes goes here.)

extensions:
  replication:
    attestation: >
      A write is acknowledged once both arrays hold it. If the link fails, the primary logs it and goes on alone,
      and the secondary keeps a crash-consistent image.
    all_volumes: true
    changes: One spare Fibre Channel port of each controller was given to replication.
    secondary_setup: The secondary was set up by the same script as the primary, and then paired with it.
    secondary_configuration: The same as the primary.
    diagram: replication-network.pdf
    process: The link was cut and restored by switching the two ports off and on.
    items: replication-prices.csv
    timestamps: pair-log.txt
