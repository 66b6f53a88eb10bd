package input

import "testing"

func TestClassify(t *testing.T) {
	const key = "product.power_loss_protection"
	for want, texts := range map[Answer][]string{
		Blank: {"", " \n"},
		Placeholder: {
			"TBD", "t.b.d.", "-", "—", "???", "...", "xxx", "<describe here>", "[text]", "To be determined", "to be provided",
			"unknown", "Not available", "not yet known", "To Be Filled By O.E.M.", "Default string", "available on request", "待定",
			"under NDA", "TBD - waiting for legal", "TODO: write this", "To be completed", "To be provided by legal",
			"Not known", "not reported.", "Unavailable", "I don't know", "to be checked", "CHANGEME", "System manufacturer System Product Name",
		},
		Denial: {
			"none", "None.", "n/a", "N.A.", "ＮＯＮＥ", "no", "Not applicable", "There is none.", "nothing to report",
			"No power loss protection", "The array has no protection.", "Disabled", "Protection disabled", "None at all", "None known",
			"无", "なし", "없음",
		},
		Statement: {
			"Capacitors", "No data is lost: the cache is mirrored.", "None, but the host was rebooted", "Nonesuch Ltd", "0", "The Array",
			"Power loss protection is provided", "电容", "The array was disabled in the run", "Unprotected storage was used.",
			"Not all are reported here", "No result", "[mq-deadline]", "[0-15]", `{"mode": "back"}`, "<desk@storage.example>",
		},
	} {
		for _, text := range texts {
			if got := Classify(key, text); got != want {
				t.Errorf("%q is %d, want %d", text, got, want)
			}
		}
	}
	if Classify("submission.exceptions", "No exception or waivers were claimed") != Denial {
		t.Error("the key's own words make a statement")
	}
}

func TestDoubtful(t *testing.T) {
	for text, want := range map[string]bool{
		"None, since the cache is volatile and nothing at all stands behind it":  true,
		"There is no battery, and so the cache is lost whenever the power fails": true,
		"Permission to copy this report isn't yet granted":                       false,
		"Permission to copy this report isn't granted":                           true,
		"A long description that has been left with the model as TBD in it":      true,
		"A model to be determined":                                               true,
		"2 TBs of cache":                                                         false,
		"Unknown version":                                                        true,
		"Nonesuch":                                                               false,
		"":                                                                       false,
	} {
		if Doubtful(text) != want {
			t.Errorf("%q: want %v", text, want)
		}
	}
}

func TestOnlyAWholeDenialAdmitsNothing(t *testing.T) {
	for text, want := range map[string]bool{
		"N.A.": true,
		"No exceptions were made, and no waiver was needed.":     true,
		"No exceptions or waivers.":                              true,
		"None (not applicable)":                                  true,
		"No waivers; an exception was made.":                     false,
		"No waiver was needed. Exceptions were made in the run.": false,
		"No waivers and exceptions were made":                    false,
		"No waivers - exceptions were made":                      false,
		"No waivers\nExceptions were made":                       false,
		"None of the exceptions were reported":                   false,
		"Exceptions were not reported":                           false,
	} {
		if AdmitsNothing("submission.exceptions", text) != want {
			t.Errorf("%q: want %v", text, want)
		}
	}
	if Classify("submission.exceptions", "Exceptions and waivers: none") != Denial {
		t.Error("a heading makes a statement")
	}
}
