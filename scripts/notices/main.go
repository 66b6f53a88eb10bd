// Command notices prints the licences and notices of everything that is linked into a program: Go's library, each
// module and the fonts that they embed. GOOS and GOARCH choose the build. A module without a licence is an error.
//
// Usage: notices PACKAGE
package main

import (
	"fmt"
	"os"
)

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: notices PACKAGE")
		os.Exit(2)
	}
	text, err := noticesOf(os.Args[1])
	if err != nil {
		fmt.Fprintln(os.Stderr, "notices:", err)
		os.Exit(1)
	}
	fmt.Print(text)
}

func noticesOf(program string) (string, error) {
	works, err := linkedInto(program)
	if err != nil {
		return "", err
	}
	text := "Assay includes the following works of others, unmodified, each under its own terms.\n"
	for _, w := range works {
		own, err := w.notices()
		if err != nil {
			return "", err
		}
		text += own
	}
	return text, nil
}
