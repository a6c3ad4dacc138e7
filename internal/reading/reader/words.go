package reader

import (
	"strings"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/pricing"
)

var (
	saleWords     = literal.NewPattern(`(?i)^(?:you )?(?:s|sell|sold|sld|sto|stc|short|wrote|written)(?:$|[ _])`)
	relativeWords = literal.NewPattern(`(?i)%|percent|pct|relative|delta|moneyness`)
	otherMarkets  = literal.NewPattern(`(?i)^(?:eurex|dtb|xeur|cde|mx|tmx|ice\w*|liffe|asx|euronext|monep|fta|idem|meff\w*|oms|ose|hkfe|hkex|sehk|` +
		`nse|nfo|krx|sgx|b3|cme|globex|nymex|comex|cbot|x(?:eue|ams|par|mon|lif|mod|tse|asx|hkg|ose|nse|cme|nym|cbt)|tsx|lse)$`)
	usMarkets      = literal.NewPattern(`(?i)^(?:cboe2?|opra|occ|phlx|amex|miax|ise|nyse arca|exchange.traded|listed)$`)
	futuresMarkets = literal.NewPattern(`(?i)^(?:cme|globex|nymex|comex|cbot|lme|mcx|ice\w*|x(?:cme|nym|cbt))$`)
	otherPaper     = literal.NewPattern(`(?i)\b(?:warrants?|wts?|pfd|rights)\b|\d ?%.*\d\d`)
	deadWords      = literal.NewPattern(`(?i)^(?:cancel(?:l?ed)?|dead|closed|void(?:ed)?|rejected|terminated|deleted|unwound|` +
		`exercised|knocked.?out)$`)
	termWords = literal.NewPattern(`(?i)\b(?:knock.?(?:in|out)|(?:up|down).and.(?:in|out)|(?:one|no).?touch|look.?back|quanto|cliquet|` +
		`autocall\w*|swaption|american|bermudan|asian|barrier|digital|binary|accumulator|tarf|` + averageWords + `)\b`)
	knockWords  = literal.NewPattern(`(?i)^[red]?k[oi]$`)
	lagWords    = literal.NewPattern(`(?i)business days?|\bT ?\+ ?[1-9]`)
	saysAverage = literal.NewPattern(`(?i)^(?:` + averageWords + `)$`)
	// optionContext is what must stand round a term, or it may be part of a company's name.
	optionContext = literal.NewPattern(`(?i)^\W*$|\b(?:calls?|puts?|options?|style)\b`)
)

const averageWords = `apo|average (?:price|rate|strike)|(?:daily|weekly|monthly) average`

var averageKinds = map[string]pricing.Product{
	"geometric": pricing.AsianGeometric, "geometricaverage": pricing.AsianGeometric, "geo": pricing.AsianGeometric,
	"floating": pricing.AsianFloating, "floatingstrike": pricing.AsianFloating, "averagestrike": pricing.AsianFloating,
}

const asShare = "it was priced as the share; remove the row if it is another security"

// adviceOnWords returns what to say of a text in any unused column, or "".
func (r *tradeReader) adviceOnWords(text string, p *portfolio.Position, t *pricing.Trade) string {
	said := r.wordsIn(text)
	if said.isUSMarket || said.isOtherMarket {
		r.facts |= seemsListed
	}
	if said.isOtherMarket {
		r.facts |= isAbroad
	}
	switch {
	case said.isDead:
		return catalog.StillLive
	case (said.isOtherMarket || said.isOTC) && r.facts&(listedMultiplier|listedAmerican) != 0:
		return "it was given the terms of a US listed option; enter its product, multiplier and currency"
	case said.isFuturesMarket && r.mayBeOnFuture(t):
		return catalog.OnSpot
	case said.isOtherPaper && r.facts&bareTicker != 0:
		return asShare
	case (said.isSale || (said.covered != "" && said.covered == t.Type)) && r.hasNoSign(p):
		return catalog.AsPurchase
	case said.isAtHit && t.Product == pricing.Touch && t.BarrierType.IsIn() && t.PayAt == "":
		return "it was priced as paid at expiry; if it pays when it is hit, enter hit under pay_at"
	case said.average != "" && t.Average != nil && said.average != t.Product:
		return "it was priced as " + string(t.Product) + "; enter " + string(said.average) + " as its product if it is one"
	case said.isKnock && t.Product.IsOption() && t.BarrierType == "" && !r.security.isListed() && tickerKey(p.Underlying) != literal.Key(text):
		return "it was priced with no barrier; enter barrier and barrier_type"
	case said.hasTerm && t.Product.IsOption() && !r.security.isListed() && (said.product == "" || isOtherStyle(said.product, t.Product)):
		return "it was priced as " + string(t.Product) + "; check its product"
	}
	return ""
}

// tellingWords are what a text says of a trade.
type tellingWords struct {
	isSale, isDead, hasTerm, isAtHit   bool
	isKnock                            bool
	average                            pricing.Product // the kind of Asian that it names
	isOtherMarket, isOtherPaper        bool
	isUSMarket, isFuturesMarket, isOTC bool
	product                            pricing.Product    // that the term names, if it is one of ours
	covered                            pricing.OptionType // that is written in the strategy that it names
}

func (r *tradeReader) wordsIn(text string) tellingWords {
	said, known := r.words[text]
	if !known && len(text) <= 200 {
		said = readWords(text)
		r.words[text] = said
	}
	return said
}

func readWords(text string) tellingWords {
	said := tellingWords{
		isSale: saleWords.MatchString(text), isDead: deadWords.MatchString(text),
		isOtherMarket: otherMarkets.MatchString(text), isUSMarket: usMarkets.MatchString(text), isOtherPaper: otherPaper.MatchString(text),
		isFuturesMarket: futuresMarkets.MatchString(text), isOTC: strings.EqualFold(text, "otc"),
		isKnock: knockWords.MatchString(text), average: averageKinds[literal.Key(text)],
	}
	when, _ := catalog.PayAt.Choose(text)
	said.isAtHit = when == string(pricing.PayAtHit) && literal.Key(text) != string(pricing.Touch)
	if phrase := catalog.PhraseOf(text); phrase.IsCovered {
		said.covered = pricing.OptionType(phrase.Type)
	}
	term := termWords.FindString(text)
	if term == "" || !optionContext.MatchString(strings.Replace(text, term, "", 1)) {
		return said
	}
	product, _ := catalog.Product.Choose(term)
	said.hasTerm, said.product = true, pricing.Product(product)
	if key := literal.Key(term); strings.HasSuffix(key, "in") || strings.HasSuffix(key, "out") {
		said.product = pricing.Barrier
	}
	if saysAverage.MatchString(term) {
		said.product = pricing.Asian
	}
	return said
}
