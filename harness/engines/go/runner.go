// The runner for Go's regexp package.
package main

import (
	"bufio"
	"encoding/hex"
	"errors"
	"fmt"
	"os"
	"regexp"
	"regexp/syntax"
	"runtime"
	"strconv"
	"strings"
	"unicode"
)

var (
	regex *regexp.Regexp
	// A reader keeps the package from its backtracker and its literal prefix.
	useReader bool
)

func unhex(field string) string {
	bytes, _ := hex.DecodeString(field[1:])
	return string(bytes)
}

func compile(pattern, flags, options, knobs string) string {
	if flags != "-" {
		pattern = "(?" + flags + ")" + pattern
	}
	useReader = strings.Contains(knobs, "reader")
	var err error
	if regex, err = regexp.Compile(pattern); err == nil {
		if strings.Contains(options, "mode=longest") {
			regex.Longest()
		}
		return "ok"
	}
	var parsing *syntax.Error
	if !errors.As(err, &parsing) {
		return "refused " + strconv.Quote(err.Error())
	}
	// The codes for size and depth are not in every release, so they are known by their text.
	switch reason := parsing.Code.String(); reason {
	case "invalid repeat count":
		// It has one code for a count past its limit of 1,000 and for bounds in the wrong order.
		var least, most int
		if read, _ := fmt.Sscanf(parsing.Expr, "{%d,%d}", &least, &most); read == 2 && least > most {
			return "refused " + reason
		}
		return "gave-up " + reason
	case "expression too large", "expression nests too deeply":
		return "gave-up " + reason
	case syntax.ErrInternalError.String():
		return "crashed " + reason
	default:
		return "refused " + reason
	}
}

func matches(all ...[]int) string {
	reply := []byte("ok")
	for _, offsets := range all {
		separator := byte(' ')
		for _, offset := range offsets {
			reply = strconv.AppendInt(append(reply, separator), int64(offset), 10)
			separator = ','
		}
	}
	return string(reply)
}

// substitute is ReplaceAllString, or its loop if there is a limit.
func substitute(haystack, template string, limit int) []byte {
	if limit == 0 {
		return []byte(regex.ReplaceAllString(haystack, template))
	}
	var result []byte
	end := 0
	for _, found := range regex.FindAllStringSubmatchIndex(haystack, limit) {
		result = regex.ExpandString(append(result, haystack[end:found[0]]...), template, haystack, found)
		end = found[1]
	}
	return append(result, haystack[end:]...)
}

func byName(found []int, names string) []int {
	if found == nil {
		return nil
	}
	offsets := found[:2:2]
	for _, name := range strings.Split(names, ",") {
		number := regex.SubexpIndex(unhex(name))
		offsets = append(offsets, found[2*number:2*number+2]...)
	}
	return offsets
}

func ask(operation, haystack string, more []string) string {
	switch {
	case regex == nil:
		return "refused"
	case operation == "is_match" && useReader:
		return "ok " + strconv.FormatBool(regex.MatchReader(strings.NewReader(haystack)))
	case operation == "is_match":
		return "ok " + strconv.FormatBool(regex.MatchString(haystack))
	case operation == "find" && useReader:
		return matches(regex.FindReaderIndex(strings.NewReader(haystack)))
	case operation == "find":
		return matches(regex.FindStringIndex(haystack))
	case operation == "captures" && useReader:
		return matches(regex.FindReaderSubmatchIndex(strings.NewReader(haystack)))
	case operation == "captures":
		return matches(regex.FindStringSubmatchIndex(haystack))
	case operation == "find_all":
		return matches(regex.FindAllStringIndex(haystack, -1)...)
	case operation == "captures_all":
		return matches(regex.FindAllStringSubmatchIndex(haystack, -1)...)
	case operation == "named_groups":
		return matches(byName(regex.FindStringSubmatchIndex(haystack), more[0]))
	case operation == "substitute":
		limit, _ := strconv.Atoi(more[0])
		return "ok x" + hex.EncodeToString(substitute(haystack, unhex(more[1]), limit))
	case operation == "replace":
		return "ok x" + hex.EncodeToString([]byte(regex.ReplaceAllString(haystack, "<${0}|${1}>")))
	}
	return "unsupported " + operation
}

func answer(fields []string) (reply string) {
	defer func() {
		if cause := recover(); cause != nil {
			reply = "crashed panic: " + strconv.Quote(fmt.Sprint(cause))
		}
	}()
	switch fields[0] {
	case "end":
		return "end"
	case "compile":
		return compile(unhex(fields[1]), fields[2], fields[3], fields[4])
	}
	return ask(fields[0], unhex(fields[1]), fields[5:])
}

func main() {
	runtime.GOMAXPROCS(1)
	version := strings.TrimPrefix(runtime.Version(), "go")
	fmt.Printf("rederive-runner 1\nversion %s\ndialect go %s\n", version, strings.Fields(version)[0])
	fmt.Printf("unicode %s\nknobs reader\nmodes longest\n", unicode.Version)
	fmt.Println("operations find is_match captures find_all captures_all replace substitute named_groups")
	fmt.Println("any-text\nready")
	in, out := bufio.NewReader(os.Stdin), bufio.NewWriter(os.Stdout)
	for {
		line, err := in.ReadString('\n')
		if err != nil {
			return
		}
		reply := answer(strings.Fields(line))
		out.WriteString(reply + "\n")
		if reply == "end" {
			out.Flush()
		}
	}
}
