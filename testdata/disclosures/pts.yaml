# Made-up facts that complete a simulated run of the client PTS or the SSD tests.
test: {operator: Example test lab, report_date: 2027-06-21}
system: {adapter: Example adapter, peripherals: none}
device: {manufacturer: Example Storage, model: Model Drive 32, serial: "0001", firmware: "1.0", interface: NVMe on PCIe 4.0 x4, form_factor: 2.5 inch, media: Modelled TLC NAND}
