//go:build ignore

// Puts rederive's questions to a regex engine.
package main

import (
	"bufio"
	"encoding/hex"
	"fmt"
	"os"
	"strings"
)

// YOUR ENGINE STARTS HERE. Go's regexp stands in for it.

import "regexp"

const version = "0.1"

type engine struct{ regex *regexp.Regexp }

// compile gives an engine, or a reply such as "refused WHY", "gave-up WHY" or "unsupported WHAT".
// flags has letters such as `i`.
func compile(pattern, flags string) (*engine, string) {
	if flags != "" {
		pattern = "(?" + flags + ")" + pattern
	}
	regex, err := regexp.Compile(pattern)
	if err == nil {
		return &engine{regex}, ""
	}
	for _, limit := range []string{"invalid repeat count", "expression too large", "nests too deeply"} {
		if strings.Contains(err.Error(), limit) {
			return nil, "gave-up " + limit
		}
	}
	return nil, fmt.Sprintf("refused %q", err)
}

// search gives the first match: its start and end in bytes, and then each group's, or -1 twice if
// it is unset. Nil for no match.
func (e *engine) search(haystack string) []int {
	return e.regex.FindStringSubmatchIndex(haystack)
}

// YOUR ENGINE ENDS HERE.

func main() {
	fmt.Printf("rederive-runner 1\nversion %s\noperations find captures\nready\n", version)
	in, out := bufio.NewReader(os.Stdin), bufio.NewWriter(os.Stdout)
	var current *engine
	for line, err := in.ReadString('\n'); err == nil; line, err = in.ReadString('\n') {
		fields := strings.Fields(line)
		if fields[0] == "end" {
			out.WriteString("end\n")
			out.Flush()
			continue
		}
		text, _ := hex.DecodeString(fields[1][1:])
		reply := "ok"
		if fields[0] == "compile" {
			var failure string
			if current, failure = compile(string(text), strings.Trim(fields[2], "-")); current == nil {
				reply = failure
			}
		} else if current != nil {
			separator := " "
			for i, offset := range current.search(string(text)) {
				if i < 2 || fields[0] == "captures" {
					reply, separator = fmt.Sprint(reply, separator, offset), ","
				}
			}
		}
		out.WriteString(reply + "\n")
	}
}
