package spec

// The terms of a price (SPC-2 Clause 9, which serves both SPC benchmarks).
const (
	MaintenanceMonths  = 36
	MaintenanceHours   = 24
	MaintenanceDays    = 7
	ResponseHours      = 4
	AvailabilityMonths = 3
	QuotationDays      = 60
	MiscellaneousShare = 1000 // a miscellaneous line is less than one part in this many
)
