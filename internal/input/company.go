package input

import "regexp"

// legalForm finds what a company's registered name has after its everyday one.
var legalForm = regexp.MustCompile(`(?i)([\s,.]+(inc|incorporated|corp|corporation|co|company|ltd|limited|llc|plc|` +
	`pte|pty|gmbh|ag|s\.?a|b\.?v|k\.?k))+[\s.]*$|(股份)?有限公司$|^株式会社|株式会社$`)

// SameCompany reports whether two names are alike, or one only adds a legal form such as Inc.
// Names with two different forms are of two companies.
func SameCompany(a, b string) bool {
	return Fold(a) == Fold(b) || addsLegalForm(a, b) || addsLegalForm(b, a)
}

func addsLegalForm(registered, everyday string) bool {
	return Fold(everyday) != "" && Fold(legalForm.ReplaceAllString(registered, "")) == Fold(everyday)
}
