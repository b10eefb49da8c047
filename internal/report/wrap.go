package report

import (
	"strings"
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/olekukonko/tablewriter/pkg/twwidth"
)

// clean makes text one line and removes what a terminal would obey: control
// characters, and those that reverse the direction of the figures beside them.
func clean(text string) string {
	if plain(text) {
		return text
	}
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\t' || r == '\n' || r == '\u2028' || r == '\u2029':
			return ' '
		case unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) || r == '\ufffe' || r == '\uffff':
			return -1
		}
		return r
	}, text)
}

// plain reports whether text is all printable ASCII.
func plain(text string) bool {
	for i := range len(text) {
		if text[i] < ' ' || text[i] > '~' {
			return false
		}
	}
	return true
}

// linesOf splits a file into clean lines, less the blank ones at either end.
func linesOf(text string) []string {
	lines := strings.Split(strings.Trim(text, "\r\n"), "\n")
	for i, line := range lines {
		lines[i] = strings.TrimRight(clean(line), " ")
	}
	return lines
}

// Greek letters are one column wide whatever the locale, so that a report is the same everywhere.
var pinWidths = sync.OnceFunc(func() { twwidth.SetEastAsian(false) })

// width returns how many columns clean text takes in a terminal.
func width(text string) int {
	if plain(text) {
		return len(text)
	}
	pinWidths()
	return twwidth.Width(text)
}

func spaces(n int) string { return strings.Repeat(" ", max(n, 0)) }

func padRight(text string, to int) string { return text + spaces(to-width(text)) }

// phrases splits text where a line may end. "95 %", "1 000" and "k = 2" stay whole.
func phrases(text string) []string {
	var out []string
	for word := range strings.SplitSeq(text, " ") {
		switch {
		case word == "":
		case len(out) > 0 && joined(out[len(out)-1], word):
			out[len(out)-1] += " " + word
		default:
			out = append(out, word)
		}
	}
	return out
}

func joined(before, word string) bool {
	const digits, longest = "0123456789", 24
	if len(before)+len(word) > longest {
		return false
	}
	last := before[len(before)-1]
	group := len(word)-len(strings.TrimLeft(word, digits)) == 3
	return word == "=" || last == '=' || strings.IndexByte(digits, last) >= 0 && (word[0] == '%' || strings.HasPrefix(word, "°") || group)
}

// wrap breaks clean text into lines of at most limit columns, and words that
// are longer than a line.
func wrap(text string, limit int) []string {
	if width(text) <= limit {
		return []string{text}
	}
	var lines []string
	line, used := "", 0
	for _, word := range phrases(text) {
		w := width(word)
		if line != "" && used+1+w <= limit {
			line, used = line+" "+word, used+1+w
			continue
		}
		if line != "" {
			lines = append(lines, line)
		}
		for w > limit {
			n, taken := cut(word, limit)
			lines, word, w = append(lines, word[:n]), word[n:], w-taken
			if word == "" {
				w = 0
			}
		}
		line, used = word, w
	}
	return append(lines, line)
}

// cut returns the bytes and the width of the longest start of word that fits
// limit, ending after punctuation if there is some near its end.
func cut(word string, limit int) (n, taken int) {
	var markN, markTaken int
	for n < len(word) {
		r, size := utf8.DecodeRuneInString(word[n:])
		w := width(word[n : n+size])
		if n > 0 && taken+w > limit {
			break
		}
		n, taken = n+size, taken+w
		if strings.ContainsRune("_/·*+,", r) {
			markN, markTaken = n, taken
		}
	}
	if 2*markTaken > limit {
		return markN, markTaken
	}
	return n, taken
}
