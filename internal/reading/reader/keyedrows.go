package reader

import (
	"cmp"
	"fmt"
	"slices"
	"sync"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/symbol"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// keyedRows are the rows of Market or Models by name.
type keyedRows struct {
	byKey   map[string]*namedRows
	names   []string // as first written, in order
	speller *literal.Speller

	tickers     map[string][]string // the names, by literal.Key of their tickers
	tickersOnce sync.Once
}

// namedRows are the rows of one name: at most one from each table, in the order
// in which they override each other.
type namedRows struct {
	name     string
	rows     []table.Row
	problems []portfolio.Problem // which every trade that uses the name inherits
}

// index takes the rows of the tables by one column.
func (k *keyedRows) index(key *catalog.Column, tables []*table.Table) {
	k.byKey = map[string]*namedRows{}
	for _, t := range tables {
		for _, row := range t.Rows {
			v := row.Get(key)
			if name, _ := v.Label(); name != "" {
				k.add(name, &v)
			}
		}
	}
	k.speller = literal.NewSpeller(k.names)
}

func (k *keyedRows) add(name string, v *table.Value) {
	named := k.byKey[literal.NameKey(name)]
	if named == nil {
		named = &namedRows{name: name}
		k.byKey[literal.NameKey(name)], k.names = named, append(k.names, name)
	}
	last := len(named.rows) - 1
	if last < 0 || named.rows[last].Layout.Table != v.Row.Layout.Table {
		named.rows = append(named.rows, v.Row)
	} else if first := named.rows[last]; named.problems == nil && !sameValues(first, v.Row) {
		var r cellReader
		r.report(pricing.Error, "duplicate_row", v,
			fmt.Sprintf("row %d has the same name and other values; delete or rename one of the two", first.Number()))
		named.problems = r.problems
	}
}

func sameValues(a, b table.Row) bool {
	return !slices.ContainsFunc(a.Layout.Table.Tab.Columns, func(c *catalog.Column) bool { return a.Get(c).Cell != b.Get(c).Cell })
}

// groupRows returns the rows of each name, in the order in which the names first come.
// A row with no name goes with the one above, where it will be found wanting.
func groupRows(key *catalog.Column, t *table.Table) (names []string, groups map[string][]table.Row) {
	groups = map[string][]table.Row{}
	if t == nil {
		return nil, groups
	}
	current := ""
	for _, row := range t.Rows {
		v := row.Get(key)
		if name := shown(&v); name != "" {
			current = name
		}
		if groups[literal.NameKey(current)] == nil {
			names = append(names, current)
		}
		groups[literal.NameKey(current)] = append(groups[literal.NameKey(current)], row)
	}
	return names, groups
}

func (k *keyedRows) find(name string) *namedRows { return k.byKey[literal.NameKey(name)] }

func (k *keyedRows) entries() []entry {
	entries := make([]entry, len(k.names))
	for i, name := range k.names {
		entries[i] = entry{name: name, row: k.find(name).rows[0]}
	}
	return entries
}

func (*keyedRows) ages() bool { return false }

// spelling returns the name under which a ticker is known, if it differs only as BRK.B does
// from BRKB, or ^SPX from SPX. Otherwise it returns the ticker.
func (k *keyedRows) spelling(ticker string) string {
	if k.find(ticker) != nil {
		return ticker
	}
	k.tickersOnce.Do(func() {
		k.tickers = map[string][]string{}
		for _, name := range k.names {
			k.tickers[tickerKey(name)] = append(k.tickers[tickerKey(name)], name)
		}
	})
	if names := k.tickers[literal.Key(ticker)]; len(names) == 1 {
		return names[0]
	}
	return ticker
}

// tickerKey is the same for AAPL and AAPL US Equity.
func tickerKey(name string) string {
	bare, _ := symbol.Ticker(name)
	return literal.Key(cmp.Or(bare, name))
}

// byTicker finds what is listed under an underlying's name, or else under another spelling of its ticker.
type byTicker[T any] struct {
	byName, byKey map[string]*T
	names         []string
}

func (b *byTicker[T]) named(name string) *T { return b.byName[literal.NameKey(name)] }

func (b *byTicker[T]) find(underlying string) *T {
	if len(b.names) == 0 || underlying == "" {
		return nil
	}
	if found := b.named(underlying); found != nil {
		return found
	}
	return b.byKey[tickerKey(underlying)]
}

func (b *byTicker[T]) add(name string, item *T) {
	if b.names == nil {
		b.byName, b.byKey = map[string]*T{}, map[string]*T{}
	}
	earlier := b.named(name)
	if earlier == nil {
		b.names = append(b.names, name)
	}
	b.byName[literal.NameKey(name)] = item
	if key := tickerKey(name); b.byKey[key] == nil || b.byKey[key] == earlier {
		b.byKey[key] = item
	}
}
