package formula

import "strings"

// walk reports each reference, with where its cells are written, and each name.
func walk(text string, ref func(r Ref, from, to int), name func(Name)) {
	var book, tab string // that the next item belongs to
	for at := 0; at < len(text); {
		rest, length := text[at:], 1
		r, refLength := Ref{}, 0
		if inWord(rest[0]) {
			r, refLength = ParseRef(rest)
		}
		if refLength > 0 {
			r.Tab = book + tab
			ref(r, at, at+refLength)
			at += refLength
			book, tab = "", ""
			continue
		}
		switch {
		case rest[0] == '"' || rest[0] == '\'':
			length = quotedLength(rest)
		case rest[0] == '[':
			length = bracketLength(rest)
		case inWord(rest[0]):
			for length < len(rest) && inWord(rest[length]) {
				length++
			}
		}
		item, after := rest[:length], rest[length:]
		at += length
		switch {
		case item[0] == '[' && after != "" && (inWord(after[0]) || after[0] == '!'):
			book = item
			continue
		case strings.HasPrefix(after, "!"):
			tab = unquoted(item)
			at++
			continue
		case item == "!":
			continue
		case item[0] == '[':
			name(tableName("", item))
		case !inWord(item[0]) || strings.HasPrefix(after, "("):
		case strings.HasPrefix(after, "["):
			length = bracketLength(after)
			name(tableName(book+item, after[:length]))
			at += length
		case item[0] > '9':
			name(Name{Text: book + item, ByPosition: true})
		}
		book, tab = "", ""
	}
}

// quotedLength measures the text in quotes that s begins with. A doubled quote stands for one.
func quotedLength(s string) int {
	for i := 1; i < len(s); i++ {
		if s[i] != s[0] {
			continue
		}
		i++
		if i == len(s) || s[i] != s[0] {
			return i
		}
	}
	return len(s)
}

func unquoted(tab string) string {
	if len(tab) < 2 || tab[0] != '\'' {
		return tab
	}
	return strings.ReplaceAll(tab[1:len(tab)-1], "''", "'")
}

// bracketLength measures the brackets that s begins with. In them, ' escapes a character.
func bracketLength(s string) int {
	depth := 0
	for i := 0; i < len(s); i++ {
		switch s[i] {
		case '\'':
			i++
		case '[':
			depth++
		case ']':
			depth--
			if depth == 0 {
				return i + 1
			}
		}
	}
	return len(s)
}

// tableName reads a structured reference, such as Priced[[#This Row],[price]:[value]].
func tableName(table, brackets string) Name {
	n := Name{Text: table, ThisRow: strings.Contains(brackets, "[#This Row]") || strings.HasPrefix(brackets, "[@")}
	var column []byte
	keyword := false
	for i := 0; i < len(brackets); i++ {
		switch c := brackets[i]; {
		case c == '\'' && i+1 < len(brackets):
			i++
			column = append(column, brackets[i])
		case c == '[':
			column, keyword = column[:0], false
		case c == ']':
			if text := strings.TrimSpace(string(column)); text != "" && !keyword {
				n.Columns = append(n.Columns, text)
			}
			keyword = true // until the next bracket opens
		case c == '#' && len(column) == 0:
			keyword = true
		case c != '@' || len(column) > 0:
			column = append(column, c)
		}
	}
	n.ByPosition = len(n.Columns) != 1
	return n
}
