# An example of a complete SPC-2/E disclosure. The company, the product, the
# prices and the letters are made up. It goes with a simulated run.
sponsor:
  name: Example Storage
  website: https://storage.example
  contact: Performance engineering
  email: benchmarks@storage.example
  logo: ../../docs/sample/logo.png
  alternate_contact: Product desk, desk@storage.example
  release: This is an example. Anyone may copy it, whole or in part, to show what a report looks like.
  trademarks: The sponsor and its product are made up, and claim no trademark.
  letter_of_good_faith: ../../docs/sample/letter.pdf

auditor:
  name: Example Audit
  website: https://audit.example
  contact: Audit desk
  email: desk@audit.example
  date: 2027-06-18
  certification: ../../docs/sample/letter.pdf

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
  identifier: B00000
  date: 2027-06-21
  url: https://storage.example/results/B00000
  first_public: 2027-06-21
  anomalies: none
  exceptions: none

storage:
  protection: Protected 2
  protection_description: All volumes are on one RAID 6 pool. Controllers, paths and power supplies are doubled.
  devices:
    - {description: Model disk, count: 8, capacity: 5 GB, cache: 512 MiB}
  data_migration: none
  hierarchy:
    configured: 34 GB
    data_protection: 7 GB
    required: 3 GB
    global_overhead: 1 GB
    mirrored: false
    annotation: Formatted capacity. (Example. The wording that the SPC prescribes goes here.)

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
  scripts: [../../docs/sample/setup.txt]

persistence:
  power_cycled: true
  hosts_in_tsc: false

pricing:
  items: spc2-prices.csv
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
    - {supplier: Example Reseller, valid_until: 2027-09-30, file: ../../docs/sample/letter.pdf}
  differences: none
  notice: (Example. The wording that the SPC prescribes goes here.)

energy:
  analyser: Example analyser
  ac_inputs: 1
  power_supplies: 2
  failover: Either supply can carry the whole array.
  diagram: ../../docs/sample/logo.png
  initial_celsius: 22.4
  final_celsius: 23.0
