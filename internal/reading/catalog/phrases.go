package catalog

import "deskpricer/internal/reading/literal"

// A Phrase is a call or a put that says more of the trade: Short Put, American Call, Covered Call.
type Phrase struct {
	Type, Side, Product string // choices of those columns; the last two may be empty
	// IsCovered marks the names of strategies in which the option is always the writer's.
	IsCovered bool
}

var phrases = func() map[string]Phrase {
	all := map[string]Phrase{}
	sides := map[string]string{
		"": "", "long": "buy", "buy": "buy", "bought": "buy", "purchased": "buy",
		"short": "sell", "sell": "sell", "sold": "sell", "written": "sell",
	}
	for _, kind := range []string{"call", "put"} {
		for word, side := range sides {
			for _, product := range []string{"", "european", "american"} {
				for _, ending := range []string{"", "s", "option"} {
					all[word+product+kind+ending] = Phrase{Type: kind, Side: side, Product: product}
				}
			}
		}
	}
	for kind, names := range map[string][]string{
		"call": {"cc", "covered call", "covered calls", "naked call", "naked calls"},
		"put":  {"csp", "cash secured put", "cash secured puts", "secured put", "cash covered put", "naked put", "naked puts"},
	} {
		for _, name := range names {
			all[literal.Key(name)] = Phrase{Type: kind, Side: "sell", IsCovered: true}
		}
	}
	return all
}()

// PhraseOf returns the zero Phrase for any other text.
func PhraseOf(text string) Phrase {
	if len(text) > 40 {
		return Phrase{}
	}
	return phrases[literal.Key(text)]
}

func typeWords() map[string]string {
	words := map[string]string{"c": "call", "ce": "call", "p": "put", "pe": "put"}
	for text, phrase := range phrases {
		words[text] = phrase.Type
	}
	return words
}
