package symbol

import (
	"slices"
	"strings"

	"deskpricer/internal/reading/literal"
)

var (
	yellowKeys   = literal.SetOf("EQUITY INDEX COMDTY CURNCY")
	usExchanges  = literal.SetOf("US UN UW UQ UR UA UP UF UO")
	companyWords = literal.SetOf("INC CORP CORPORATION CO COMPANY LTD PLC HOLDINGS GROUP BANK TRUST TR ETF FUND ADR DEPOSITORY")
	termWords    = literal.SetOf("SOLD SELL SHORT WRITTEN EUROPEAN OTC KO KI BARRIER DIGITAL")
	// Words that add nothing to a contract, and those that add nothing when they stand in brackets.
	fillers     = literal.SetOf("EXP EXP. EXP: EXPIRY EXPIRES EXPIRING OPT OPTION")
	seriesNames = literal.SetOf("W WEEKLY WEEKLYS Q QUARTERLY QUARTERLYS MONTHLY EOM AM PM MONDAY TUESDAY WEDNESDAY THURSDAY FRIDAY CASH MARGIN")
)

// undress splits a description into fields, and takes off what is neither root, date, strike nor type.
func undress(text string) description {
	var d description
	fields := strings.Fields(cutTrailingName(strings.ReplaceAll(text, "’", "'")))
	if n := len(fields); n > 0 && yellowKeys[fields[n-1]] {
		d.yellowKey = fields[n-1]
		fields = fields[:n-1]
	}
	fields = withoutFillers(fields)
	switch n := len(fields); {
	case n > 2 && fields[n-1] == "SHS)" && strings.HasPrefix(fields[n-2], "("): // Fidelity's "(100 SHS)"
		d.size = fields[n-2][1:]
		fields = fields[:n-2]
	case n > 2 && fields[n-1] == "100" && optionType(fields[n-2]) != "" && strings.HasPrefix(fields[1], "$"): // Webull's "CALL 100"
		fields = fields[:n-1]
	}
	d.fields = cutInnerName(fields)
	for i := 1; i < len(d.fields); i++ {
		d.fields[i] = cutOrdinal(d.fields[i])
	}
	return d
}

// withoutFillers drops the fields that say nothing, except where a root would stand: EXP and PM are tickers too.
func withoutFillers(fields []string) []string {
	kept := fields[:0]
	for i, field := range fields {
		inner, bracketed := enclosed(field)
		mayBeRoot := i == 0 || i == 1 && optionType(fields[0]) != "" && len(fields[0]) > 2
		if mayBeRoot || !fillers[field] && (!bracketed || !seriesNames[inner]) {
			kept = append(kept, field)
		}
	}
	return kept
}

// cutInnerName takes the company's name out of Fidelity's "CALL (SPY) SPDR S&P500 ETF MAR 19 27 $620".
func cutInnerName(fields []string) []string {
	date := len(fields) - len([...]string{"MAR", "19", "27", "$620"})
	if date < 2 || optionType(fields[0]) == "" || months[fields[date]] == 0 {
		return fields
	}
	root, ok := enclosed(fields[1])
	if !ok || slices.ContainsFunc(fields[2:date], hintsAtMoreLegs) {
		return fields
	}
	return slices.Concat([]string{fields[0], root}, fields[date:])
}

// cutTrailingName takes the company's name off a clearer's line of fixed columns: "CALL SPY    03/19/27   620     SPDR S&P 500".
// Where the spaces have been squeezed, only a word such as INC tells a name from a remark.
func cutTrailingName(text string) string {
	if !strings.HasPrefix(text, "CALL ") && !strings.HasPrefix(text, "PUT ") {
		return text
	}
	fields := strings.Fields(text)
	if len(fields) < 5 || strings.Count(fields[2], "/") != 2 || slices.ContainsFunc(fields[4:], hintsAtMoreLegs) {
		return text
	}
	isPadded := strings.Contains(text, " "+fields[3]+"  ")
	hasAny := func(words map[string]bool) bool {
		return slices.ContainsFunc(fields[4:], func(field string) bool { return words[strings.TrimSuffix(field, ".")] })
	}
	isName := isPadded || hasAny(companyWords) && !hasAny(termWords)
	if !isName || !isCapital(fields[4][0]) {
		return text
	}
	return strings.Join(fields[:4], " ")
}

func hintsAtMoreLegs(field string) bool {
	return len(field) > 2 && optionType(field) != "" || field == "SPREAD" || field == "ADJ" || strings.ContainsAny(field, "$@")
}

// cutOrdinal turns 19TH into 19.
func cutOrdinal(field string) string {
	n := span(field, isDigit)
	switch strings.TrimSuffix(field[n:], ",") {
	case "ST", "ND", "RD", "TH":
		if n > 0 {
			return field[:n]
		}
	}
	return field
}

// cutExchange takes Bloomberg's two letters for the exchange from before its date: "LN 03/19/27 C80".
func (d description) cutExchange(after []string) (exchange string, rest []string) {
	if len(after) < 3 || len(after[0]) != 2 || !all(after[0], isCapital) || optionType(after[0]) != "" {
		return "", after
	}
	bloombergTerms := strings.Contains(after[1], "/") && len(after[2]) > 1 && optionType(after[2][:1]) != "" && isDigit(after[2][1])
	if after[0] != "US" && d.yellowKey == "" && !bloombergTerms {
		return "", after
	}
	return after[0], after[1:]
}

// cutTradingClass reads Interactive Brokers' "SPX (SPXW)", where the root follows its underlying.
func cutTradingClass(root string, after []string) (string, []string) {
	if len(after) == 0 {
		return root, after
	}
	class, ok := enclosed(after[0])
	if ok && (usIndexes[class] == root || unadjusted(class) == root) {
		return class, after[1:]
	}
	return root, after
}

// cutDeliverable takes thinkorswim's size, 100 or 10/100, from before its "19 MAR 27 620 CALL".
func cutDeliverable(tokens []token) (size string, rest []token) {
	n := len(tokens) - len([...]string{"19", "MAR", "27", "620", "CALL"})
	fraction := n == 2 && tokens[1].joint == '/' && tokens[1].text == "100"
	if n != 1 && !fraction || !all(tokens[0].text, isDigit) || tokens[0].dollar {
		return "", tokens
	}
	rest = tokens[n:]
	spaced := !slices.ContainsFunc(rest, func(t token) bool { return t.joint != ' ' })
	if !spaced || months[rest[1].text] == 0 || rest[4].text != "CALL" && rest[4].text != "PUT" {
		return "", tokens
	}
	return tokens[0].text, rest
}
