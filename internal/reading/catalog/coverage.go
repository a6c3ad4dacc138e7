package catalog

import (
	"slices"
	"strings"

	"deskpricer/pricing"
)

// A coverage is the methods that price one product under each of Families, the
// automatic choice first.
type coverage struct {
	product string
	methods [][]pricing.Method
}

// coverages asks package pricing what it can do, for every option.
func coverages() []coverage {
	var all []coverage
	add := func(name string, contract pricing.Contract) {
		c := coverage{product: name}
		for _, f := range Families {
			trade := pricing.Trade{Contract: contract, Market: pricing.Market{Rate: 0.05}, Model: f.Typical()}
			c.methods = append(c.methods, trade.Methods())
		}
		all = append(all, c)
	}
	for _, product := range pricing.Products() {
		if product.IsOption() {
			add(string(product), pricing.Contract{Product: product, Dates: pricing.Schedule{Count: 12}})
		}
		if product == pricing.Barrier || product == pricing.Touch {
			add(string(product)+", continuous", pricing.Contract{Product: product})
		}
	}
	return all
}

// CoverageNotes says which models price each option, and by which methods.
func CoverageNotes() []Note {
	var notes []Note
	for _, c := range coverages() {
		var lists []string
		families := map[string][]string{}
		for i, methods := range c.methods {
			list := strings.Join(names(methods), ", ")
			if list != "" && !slices.Contains(lists, list) {
				lists = append(lists, list)
			}
			families[list] = append(families[list], Families[i].Name())
		}
		for i, list := range lists {
			lists[i] = strings.Join(families[list], ", ") + ": " + list
		}
		notes = append(notes, Note{c.product, strings.Join(lists, "\n")})
	}
	return notes
}
