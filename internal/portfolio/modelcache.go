package portfolio

import (
	"slices"

	"deskpricer/pricing/model"
)

// A ModelCache lets neighbouring trades share one model value, which saves memory and
// makes them quick to compare.
type ModelCache struct {
	last   model.Model
	values []float64
}

// New is family.New, but returns the last model again if it is the same.
func (c *ModelCache) New(family *model.Family, values []float64) model.Model {
	if c.last == nil || c.last.Family() != family || !slices.Equal(values, c.values) {
		c.last, c.values = family.New(values), append(c.values[:0], values...)
	}
	return c.last
}
