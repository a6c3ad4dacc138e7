package reader

import (
	"slices"
	"time"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/table"
)

// Market Used keeps at most mostKept values of history, beyond those that are fixings. If there are more, it has the item notKept.
const mostKept, notKept = 200_000, "not kept"

// keptItems name the tracks, in the order of the columns that they are rebuilt in.
var keptItems = []string{catalog.Spot.Name, "adjusted close", catalog.Vol.Name, catalog.Rate.Name}

// used returns the points of each track that the value at risk or a fixing may rest on.
func (l *pastLevels) used(since time.Time, forRisk bool) (used [4][]point) {
	for k, t := range []*track{&l.spots, &l.adjusted, &l.vol, &l.rate} {
		if forRisk && l.isUsed && (t != &l.adjusted || t == l.prices()) {
			used[k] = t.points[max(t.after(since)-1, 0):]
		}
	}
	if l.isFixings.Load() {
		used[0] = l.spots.points
	}
	return used
}

func (h *histories) list(*inputs) (items []MarketItem) {
	count := 0
	for _, name := range h.names {
		for _, points := range h.named(name).used(h.since, true) {
			count += len(points)
		}
	}
	items = slices.Grow(items, min(count, mostKept))
	if count > mostKept || h.isCut {
		items = append(items, MarketItem{Tab: catalog.History.Name, Item: notKept, Source: "it is too long for this tab"})
	}
	for _, name := range h.names {
		for k, points := range h.named(name).used(h.since, count <= mostKept) {
			for i := range points {
				p := &points[i]
				items = append(items, MarketItem{
					Tab: catalog.History.Name, Name: name, Item: keptItems[k], Maturity: Figure{Date: p.day},
					Value:  Figure{Number: p.level, IsNumber: true, Percent: p.field.Column != catalog.Spot},
					Source: p.place().String(),
				})
			}
		}
	}
	return items
}

func (*histories) rebuild(items []storedItem) [][]grid.Cell {
	rows := [][]grid.Cell{{textCell(catalog.Day.Name), textCell(catalog.Underlying.Name)}}
	for _, item := range keptItems {
		rows[0] = append(rows[0], textCell(item))
	}
	for _, item := range items {
		if k := slices.Index(keptItems, item.item.Text); k >= 0 {
			row := make([]grid.Cell, len(rows[0]))
			row[0], row[1], row[2+k] = item.maturity, item.name, item.value
			rows = append(rows, row)
		}
	}
	return rows
}

func (t *tables) addKeptHistory(source table.Source) {
	if found := table.FindDated(source, catalog.Spot); found != nil {
		t.histories = append(t.histories, &historyTable{Dated: found, isPlain: true})
	}
}

// asFixings returns the past spots of an underlying as its fixings, or nil. Those of a pair may be the other way up.
func (h *histories) asFixings(underlying string) *series {
	if h.names == nil {
		return nil
	}
	for way, name := range [...]string{underlying, pairOf(underlying).Inverse().String()} {
		if levels := h.of(name); levels != nil && len(levels.spots.points) > 0 {
			levels.isFixings.Store(true)
			levels.once.Do(levels.makeFixings)
			return &levels.fixings[way]
		}
	}
	return nil
}

func (l *pastLevels) makeFixings() {
	for way := range l.fixings {
		s := &l.fixings[way]
		s.byDay, s.isHistory = map[time.Time]*fixing{}, true
		for _, p := range l.spots.points {
			s.days = append(s.days, p.day)
			s.byDay[p.day] = &fixing{level: [...]float64{p.level, 1 / p.level}[way], cell: p.cell()}
		}
	}
}
