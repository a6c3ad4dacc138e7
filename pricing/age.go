package pricing

import "math"

// After returns the contract as it will be that many years from now, if the underlying
// stays at spot: listed fixings that pass are fixed there. A count of dates stays the
// same count, spread over what is left. Past its expiry, Years is negative.
func (c Contract) After(years, spot float64) Contract {
	if c.isAsian() && c.Dates.Count == 0 && years > 0 {
		if f, _, fault := c.fixings(); fault == "" {
			return c.fixedUntil(years, spot, &f)
		}
	}
	dates := c.Dates.Years
	c.Years, c.Dates.Years = lessTime(c.Years, years), nil
	for _, t := range dates {
		c.Dates.Years = append(c.Dates.Years, lessTime(t, years))
	}
	return c
}

// lessTime subtracts, and gives exactly 0 on the day itself.
func lessTime(t, years float64) float64 {
	if math.Abs(t-years) < sameDay {
		return 0
	}
	return t - years
}

// fixedUntil lumps all that is past by then into one fixing.
func (c Contract) fixedUntil(years, spot float64, f *fixings) Contract {
	a := &Average{}
	c.Years, c.Dates, c.Average = lessTime(c.Years, years), Schedule{}, a
	for j, t := range f.times {
		if t = lessTime(t, years); t < 0 {
			f.today += f.weights[j]
		} else {
			c.Dates.Years, a.Weights = append(c.Dates.Years, t), append(a.Weights, f.weights[j])
		}
	}
	if past := f.past + f.today; past > 0 {
		c.Dates.Years, a.Weights = append(c.Dates.Years, min(c.Years, 0)-1), append(a.Weights, past)
		if a.PastAverage = f.known(spot) / past; c.Product == AsianGeometric {
			a.PastAverage = math.Exp(f.knownLog(spot) / past)
		}
	}
	return c
}
