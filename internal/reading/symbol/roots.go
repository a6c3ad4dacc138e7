package symbol

import (
	"strings"
	"time"

	"deskpricer/internal/holidays"
	"deskpricer/internal/reading/literal"
)

// usIndexes maps the roots of US listed index options to their underlyings. All but OEX are European.
var usIndexes = map[string]string{
	"SPX": "SPX", "SPXW": "SPX", "SPXPM": "SPX", "SPXQ": "SPX", "XSP": "XSP", "SPESG": "SPESG", "SPEQX": "SPEQX",
	"OEX": "OEX", "XEO": "XEO", "DJX": "DJX",
	"NDX": "NDX", "NDXP": "NDX", "NQX": "NQX", "XND": "XND",
	"RUT": "RUT", "RUTW": "RUT", "MRUT": "MRUT", "RUI": "RUI", "RLG": "RLG", "RLV": "RLV",
	"MXEA": "MXEA", "MXEF": "MXEF", "MXACW": "MXACW", "MXUSA": "MXUSA", "MXWLD": "MXWLD",
	"CBTX": "CBTX", "CBTXW": "CBTX", "MBTX": "MBTX", "MBTXW": "MBTX",
	"SOX": "SOX", "OSX": "OSX", "HGX": "HGX", "UTY": "UTY", "BKX": "BKX", "XAU": "XAU",
	"VIX": "VIX", "VIXW": "VIX",
}

var (
	indianIndexes  = literal.SetOf("NIFTY BANKNIFTY FINNIFTY MIDCPNIFTY NIFTYNXT50 SENSEX BANKEX")
	foreignIndexes = literal.SetOf(`DAX MDAX SX5E SX7E SXXP ESTX50 V2X V2TX VSTOXX SMI AEX CAC40 FTSE UKX FTSEMIB MIB IBEX IBEX35 OMX OMXS30
		OBX BEL20 WIG20 NKY N225 NK225 NIKKEI TOPIX HSI HSCEI HSTECH KOSPI KOSPI2 KOSPI200 K200 TAIEX XJO AS51 TX60 IBOV`)
	// Exchanges' codes for options whose terms are not those of the US, or not those of an option on shares.
	otherProducts = literal.SetOf("ODAX ODXS OESX OESB OSMI OXXP OVS2 MIBO PXA ESX HHI TXO SXO NANOS XDA XDB XDC XDE XDN XDS XDZ")

	// Futures and their options, where no US share of note has the same ticker.
	futures = literal.SetOf(`NQ RTY YM MES MNQ MYM M2K EW EW1 EW2 EW3 EW4 ZT ZF ZN ZB ZQ SR3 OZT OZF OZN OZB ZC ZW ZL OZC OZS OZW
		GC OG LO MCL RB HO VX 6A 6B 6C 6E 6J 6S FDAX FESX FGBL FGBM FGBS FGBX OGBL OGBM OGBS OGBX`)
	// Tickers of both a US share and a future with busy options.
	sharesAndFutures = literal.SetOf("ES CL NG SI HG PL ZS ZM")
	// Futures that are known by a delivery month after these letters, as Bloomberg's TYH7 is.
	otherFutureStems = literal.SetOf("TU FV TY US UB WN RX OE DU GX VG CO EC JY BP CD UX HE LE KC SB CC CT BZ MGC BTC ETH")

	coins      = literal.SetOf("BTC ETH SOL XRP BNB MATIC PAXG AVAX TRX DOGE")
	currencies = literal.SetOf(`USD EUR GBP JPY CHF CAD AUD NZD SEK NOK DKK CNH CNY HKD SGD INR KRW TWD MXN BRL ZAR TRY PLN CZK HUF ILS RUB THB
		XAU XAG BTC ETH`)

	elsewhere = union(indianIndexes, foreignIndexes, otherProducts, futures, coins, currencies)

	// Words that stand where a ticker might, in a comment or on a statement's line for cash or a total.
	ordinaryWords = literal.SetOf(`BUY SELL SOLD BOT SLD BTO STO STC LONG SHORT CLOSE ROLL HEDGE WRITE WROTE THE AN OF AT IN MY OUR NEW OLD
		CALL CALLS PUT PUTS OPT LEG TRADE ORDER STOCK INDEX FUT STK CASH TOTAL OTHER FEE FEES NONE NULL NA TBD TRUE FALSE YES NO`)
)

// isUSRoot reports whether root is up to five letters, with a share's class (BRK.B), or with a digit before or after.
func isUSRoot(root string) bool {
	if n := len(root); n > 3 && strings.IndexByte("./-", root[n-2]) >= 0 && 'A' <= root[n-1] && root[n-1] <= 'C' {
		root = root[:n-2]
	}
	letters := unadjusted(root)
	return len(letters) <= 5 && all(letters, isCapital)
}

// unadjusted is a root without the digit that marks a FLEX option (2AAPL) or an adjusted one (AAPL1).
func unadjusted(root string) string {
	n := len(root)
	switch {
	case n > 1 && '1' <= root[0] && root[0] <= '4':
		return root[1:]
	case n > 1 && '1' <= root[n-1] && root[n-1] <= '9':
		return root[:n-1]
	}
	return root
}

// isPair reports whether root is two currencies: EURUSD, EUR/USD or EUR.USD.
func isPair(root string) bool {
	n := len(root)
	joined := n == 6 || n == 7 && strings.IndexByte("./-", root[3]) >= 0
	return joined && currencies[root[:3]] && currencies[root[n-3:]]
}

// futureMonths are the letters of January to December in a future's ticker.
const futureMonths = "FGHJKMNQUVXZ"

// isFuture reports whether root is a future: /ES, NQ, or ESH7 with its month and year.
func isFuture(root string) bool {
	if name, ok := strings.CutPrefix(root, "/"); ok {
		return len(name) <= 7 && all(name, func(c byte) bool { return isCapital(c) || isDigit(c) })
	}
	return futures[root] || hasDeliveryMonth(root)
}

func hasDeliveryMonth(root string) bool {
	month := len(root) - 1
	for month > 0 && isDigit(root[month]) {
		month--
	}
	yearDigits := len(root) - 1 - month
	if month < 1 || yearDigits < 1 || yearDigits > 2 || strings.IndexByte(futureMonths, root[month]) < 0 {
		return false
	}
	stem := root[:month]
	return futures[stem] || sharesAndFutures[stem] || otherFutureStems[stem]
}

// isElsewhere reports whether root plainly names no option on a US share or index.
func isElsewhere(root string) bool {
	if strings.HasPrefix(root, "/") {
		return isFuture(root)
	}
	return elsewhere[root] && root != "XAU" || isPair(root) || hasDeliveryMonth(root)
}

func isRoot(root string) bool { return (isUSRoot(root) || isElsewhere(root)) && !ordinaryWords[root] }

// morningRoots settle on the opening prices, if they are the monthly options.
var morningRoots = literal.SetOf("SPX NDX RUT DJX RUI RLG RLV SOX OSX HGX UTY BKX")

// SettlesInTheMorning reports whether a US index option is settled on the opening prices of its last day.
// Brokers write SPX for the weekly ones too, so the day must be a third Friday, or the eve of a closed one.
func (c *Contract) SettlesInTheMorning() bool {
	friday := c.Expiry
	if next := friday.AddDate(0, 0, 1); friday.Weekday() == time.Thursday && !holidays.NYSE().IsOpen(next) {
		friday = next
	}
	isMonthly := friday.Weekday() == time.Friday && friday.Day() >= 15 && friday.Day() <= 21
	return c.Venue == US && (c.Underlying == "VIX" || (morningRoots[c.Root] && isMonthly))
}
