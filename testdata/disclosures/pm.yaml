# An example. The device is made up, and goes with a simulated run.
test: {operator: Example test lab, report_date: 2027-06-21}
device: {manufacturer: Example, model: Model Memory, serial: "0000", firmware: "1.0"}
persistent_memory:
  driver: Simulated driver 1.0
  numa: none
  modules: 4
  module_capacity: 16 GiB
  interleaved: true
  regions: 1 of 64 GiB
  workload: Example database on Example storage
