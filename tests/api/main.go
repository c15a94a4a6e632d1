// Command api fails if a program that was written against the last release may no
// longer compile. It compares the exported Go API with the listing in released.txt.
//
//	go run ./tests/api                 compare
//	go run ./tests/api -list CHECKOUT  print the listing of a checkout, for a new release
package main

import (
	_ "embed"
	"flag"
	"fmt"
	"log"
	"slices"
	"strings"
)

//go:embed released.txt
var released string

func main() {
	log.SetFlags(0)
	checkout := flag.String("list", "", "print the listing of this `CHECKOUT`")
	flag.Parse()
	if *checkout != "" {
		fmt.Println(strings.Join(mustList(*checkout), "\n"))
		return
	}
	if gone := missing(released, mustList(".")); len(gone) != 0 {
		log.Fatalf("this part of the released API has changed or gone:\n%s", strings.Join(gone, "\n"))
	}
}

func mustList(checkout string) []string {
	packages, err := loadPublic(checkout)
	if err != nil {
		log.Fatal(err)
	}
	return list(packages)
}

// missing returns the lines of a listing that the present API lacks.
func missing(listing string, present []string) (gone []string) {
	for line := range strings.SplitSeq(listing, "\n") {
		if line != "" && !strings.HasPrefix(line, "#") && !slices.Contains(present, line) {
			gone = append(gone, line)
		}
	}
	return gone
}
