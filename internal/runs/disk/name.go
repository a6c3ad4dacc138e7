package disk

import (
	"path"
	"regexp"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

var deviceName = regexp.MustCompile(`(?i)^(?:con|prn|aux|nul|conin\$|conout\$|com[0-9¹²³]|lpt[0-9¹²³]) *(?:\.|$)`)

// SafeName makes of any text a file's name that every system takes for one ordinary file, and that
// shows as it is. It keeps what follows the last slash, and is empty if nothing is left.
func SafeName(text string) string {
	const longestStem, longestExtension = 150, 16 // bytes, which leave room for a run's id
	name := text[strings.LastIndexAny(text, `/\`)+1:]
	name = strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) || r == unicode.ReplacementChar || strings.ContainsRune(`<>:"|?*`, r) {
			return '_'
		}
		return r
	}, name)
	name = strings.Trim(norm.NFC.String(name), ". ") // a Mac sends ü as u and two dots
	extension := path.Ext(name)
	if len(extension) > longestExtension {
		extension = ""
	}
	if stem := strings.TrimSuffix(name, extension); len(stem) > longestStem {
		name = strings.TrimRight(strings.ToValidUTF8(stem[:longestStem], ""), ". ") + extension
	}
	if deviceName.MatchString(name) {
		return "_" + name
	}
	return name
}
