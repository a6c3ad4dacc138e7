package symbol

import (
	"strconv"
	"strings"
	"time"
)

// parseOCC reads a root, the expiry as YYMMDD, C or P, and the strike, from the right.
func parseOCC(text string) (Contract, bool) {
	letter := len(text) - 1
	for letter >= 0 && (isDigit(text[letter]) || text[letter] == '.') {
		letter--
	}
	if letter < 7 || !all(text[letter-6:letter], isDigit) {
		return Contract{}, false
	}
	kind, ok := optionType(text[letter])
	if !ok {
		return Contract{}, false
	}
	strike, err := strconv.ParseFloat(text[letter+1:], 64)
	if err != nil || strike <= 0 {
		return Contract{}, false
	}
	if len(text)-letter-1 == 8 && all(text[letter+1:], isDigit) {
		strike /= 1000
	}
	expiry, err := time.Parse("20060102", "20"+text[letter-6:letter])
	root := strings.ToUpper(strings.Trim(strings.TrimPrefix(text[:letter-6], "O:"), " .-"))
	if err != nil || !isRoot(root) {
		return Contract{}, false
	}
	underlying, listing := USListing(root)
	return Contract{Root: root, Underlying: underlying, Type: kind, Strike: strike, Expiry: expiry, Listing: listing}, true
}

func isRoot(root string) bool {
	return len(root) <= 6 && all(strings.Trim(root, "123456789"), isLetter)
}
