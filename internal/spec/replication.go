package spec

import "time"

// ReplicationEdition is the version of the SPC-1 replication extension that these limits come from.
const ReplicationEdition = "1.0"

// The steps of the extension: a check that the data are intact, and its one phase of load.
const (
	VerifyIntact = "VERIFY_INTACT"
	Replication  = "REPLICATION"
)

// ReplicationPhase has the load of 6.6.2.
var ReplicationPhase = Phase{Replication, 25}

// The limits of Clause 6.
const (
	Synchronous  = 5 * time.Minute
	SingleSystem = 15 * time.Minute
	Resumption   = 15 * time.Minute
	LongestCut   = time.Second
)

// HostSchedule is how far one of several hosts may be from the common schedule. The specifications give no number.
const HostSchedule = time.Second
