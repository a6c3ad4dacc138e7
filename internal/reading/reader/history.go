package reader

import (
	"cmp"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"
	"unicode"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/holidays"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/symbol"
	"deskpricer/internal/reading/table"
)

// histories are the past spots, vols and rates of each underlying. For each day, the first file that has one prevails.
type histories struct {
	byTicker[pastLevels]
	tables []*historyTable
	pairs  []pair    // that have spots
	since  time.Time // the first date of the value at risk
	isCut  bool      // Market Used had no room for it
}

// pastLevels are those of one underlying.
type pastLevels struct {
	key                        string // of its ticker
	spots, adjusted, vol, rate track
	isUsed                     bool        // in the value at risk
	isFixings                  atomic.Bool // of some trade
	fixings                    [2]series   // as they are, and inverted
	once                       sync.Once
}

func (*histories) tab() *catalog.Tab { return catalog.History }
func (*histories) ages() bool        { return false }
func (*histories) entries() []entry  { return nil }

func (h *histories) read(in *inputs, _ []*table.Table) []portfolio.Problem {
	for _, layer := range in.layers {
		h.isCut = h.isCut || layer.historyWasCut
		for _, t := range layer.histories {
			h.tables = append(h.tables, t)
			t.faults = asWarnings(h.readTable(in, t))
		}
	}
	for _, name := range h.names {
		levels := h.named(name)
		for _, t := range []*track{&levels.spots, &levels.adjusted, &levels.vol, &levels.rate} {
			t.settle()
		}
		if p := pairOf(name); p != (pair{}) && levels.prices().points != nil {
			h.pairs = append(h.pairs, p)
		}
	}
	return nil
}

// prices are the closes, or else the adjusted ones.
func (l *pastLevels) prices() *track {
	if l.spots.points == nil && l.adjusted.points != nil {
		return &l.adjusted
	}
	return &l.spots
}

// vendorsPairs are FRED's names for them.
var vendorsPairs = map[string]string{
	"DEXUSEU": "EURUSD", "DEXUSUK": "GBPUSD", "DEXUSAL": "AUDUSD", "DEXJPUS": "USDJPY", "DEXSZUS": "USDCHF", "DEXCAUS": "USDCAD",
}

// historyName spells a pair in one way. Yahoo's JPY=X is USDJPY, and Stooq's AAPL.US is AAPL.
func historyName(name string) string {
	key := literal.NameKey(name)
	if ticker, isUS := strings.CutSuffix(key, ".US"); isUS {
		return ticker
	}
	if len(key) == len("JPY=X") && strings.HasSuffix(key, "=X") {
		key = "USD" + key
	}
	return cmp.Or(pairOf(key).String(), vendorsPairs[key], name)
}

func (h *histories) of(underlying string) *pastLevels { return h.find(historyName(underlying)) }

func (h *histories) trackOf(name string, s *table.Series) *track {
	name = historyName(name)
	levels := h.named(name)
	if levels == nil {
		levels = &pastLevels{key: tickerKey(name)}
		h.add(name, levels)
	}
	switch {
	case s.Values.Column == catalog.Vol:
		return &levels.vol
	case s.Values.Column == catalog.Rate:
		return &levels.rate
	case s.IsAdjusted:
		return &levels.adjusted
	}
	return &levels.spots
}

// nameOf is for a series in a table with no column of names.
func (t *historyTable) nameOf(in *inputs, s *table.Series) string {
	names := []string{s.Name}
	if s.Name == "" && len(t.Layouts[0].Of(catalog.Day)) > 1 {
		names = s.Titles
	} else if s.Name == "" {
		names = slices.Concat([]string{tickerIn(t.title), t.title}, s.Titles)
	}
	for _, name := range names {
		if ticker, _ := symbol.Ticker(name); in.market.find(in.market.spelling(cmp.Or(ticker, name))) != nil {
			return name
		}
	}
	return cmp.Or(append(names, t.title)...)
}

// readTable returns the faults of its dates.
func (h *histories) readTable(in *inputs, t *historyTable) []portfolio.Problem {
	dates := dayReader{cellReader: cellReader{calendar: &in.dates}, known: map[grid.Cell]time.Time{}}
	for i := range t.Series {
		s := &t.Series[i]
		ownName := t.nameOf(in, s)
		tracks, begun := map[string]*track{}, map[*track]int{}
		for _, row := range t.Rows {
			v := row.Value(s.Values)
			if isGap(&v) {
				continue
			}
			name := ""
			if t.Names != nil {
				name = row.Value(t.Names).String()
			}
			day := dates.dayOf(row, s.Dates)
			if day.IsZero() || day.After(in.dates.settings.ValuationDate) || (name == "" && t.Names != nil) {
				continue
			}
			if tracks[name] == nil {
				tracks[name] = h.trackOf(cmp.Or(name, ownName), s)
				if _, isBegun := begun[tracks[name]]; !isBegun {
					begun[tracks[name]] = len(tracks[name].points)
				}
			}
			tracks[name].add(day, &v)
		}
		for track, from := range begun {
			track.settleUnit(from)
		}
	}
	t.isRelative = dates.isRelative
	return dates.worstFew()
}

var gapText = literal.NewPattern(`(?i)^(?:\.|null|nan|n/?a|none|#n/a.*)$`)

// isGap knows how vendors write a day with no price.
func isGap(v *table.Value) bool {
	return !v.Filled() || (v.Kind != grid.Number && !strings.ContainsFunc(v.Text, unicode.IsDigit) && gapText.MatchString(v.String()))
}

// A dayReader reads each date once.
type dayReader struct {
	cellReader
	known      map[grid.Cell]time.Time
	isRelative bool
}

func (r *dayReader) dayOf(row table.Row, field *table.Field) time.Time {
	v := row.Value(field)
	day, isKnown := r.known[v.Cell]
	if isKnown || !strings.ContainsFunc(v.String(), unicode.IsDigit) { // as a total or a repeated header has none
		return day
	}
	if ago, isRelative := literal.ParseDaysAgo(v.String()); isRelative {
		day, r.isRelative = new(holidays.Calendar).Before(r.settings.ValuationDate, ago), true
	} else {
		day = r.fullDate(&v)
	}
	r.known[v.Cell] = day
	return day
}
