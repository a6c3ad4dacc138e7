package reader

import (
	"fmt"
	"math"

	"deskpricer/internal/portfolio"
	"deskpricer/internal/portfolio/calibrate"
	"deskpricer/internal/portfolio/marking"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
)

// readFitTo adds a calibration for each row of Models with a fit_to. One to a surface gets its quotes once that is marked.
func (q *quotes) readFitTo(in *inputs, named map[string][]table.Row) (problems []portfolio.Problem) {
	q.toSurface = map[*portfolio.Calibration]*volSource{}
	for _, name := range in.models.names {
		choice := in.lookUpModel(name)
		v := choice.row.Get(catalog.FitTo)
		if !v.Filled() || choice.family == nil {
			continue
		}
		var c *portfolio.Calibration
		switch rows, source := named[literal.NameKey(v.String())], in.volSourceNamed(v.String()); {
		case rows != nil:
			c = in.readCalibration(&choice, rows)
			problems = append(problems, c.LeftOut...)
		case source != nil:
			c = in.newCalibration(&choice)
			q.toSurface[c], source.isUsed = source, true
		default:
			c = in.newCalibration(&choice)
			r := cellReader{calendar: &in.dates}
			r.report(pricing.Error, "unknown_surface", &v, in.unknownSurfaceFix(v.String(),
				"enter the name of a surface, the underlying of a chain, or a name in Quotes"))
			c.Problems = append(c.Problems, r.problems...)
		}
		c.FittedTo = v.String()
		q.add(c)
	}
	return problems
}

// fitToSurface takes the surface on the underlying of the first trade that uses the model.
func (m *marker) fitToSurface(i int) {
	c := m.Positions[i].Calibration
	if source := m.quotes.toSurface[c]; source != nil {
		delete(m.quotes.toSurface, c)
		m.surfaceFor(source, i).giveQuotes(c)
	}
	if c != nil {
		m.inherit(i, c.Problems)
	}
}

// fitTheRest serves the models that no trade uses: on the underlying of their chain, or the first that names their surface.
func (m *marker) fitTheRest() {
	for _, c := range m.quotes.inOrder {
		source := m.quotes.toSurface[c]
		if source == nil {
			continue
		}
		if u := m.underlying(m.underlyingFor(source, c)); source.marked == nil && u.isComplete {
			m.mark(source, basis{underlyingMarket: u, market: u.market, facts: u.reader.facts})
		}
		if source.marked == nil {
			c.Problems = append(c.Problems, portfolio.Problem{Severity: pricing.Error, Code: "fit_failed", Cell: c.Cell, Fix: fmt.Sprintf(
				"%s cannot be fitted, as no trade that uses it says which spot and rate %s is on", c.Name, source.name)})
			continue
		}
		source.marked.giveQuotes(c)
	}
}

func (m *marker) underlyingFor(source *volSource, c *portfolio.Calibration) string {
	quiet := cellReader{calendar: &m.dates}
	for _, name := range m.market.names {
		rows := m.market.find(name).rows
		isNamed := m.inputs.surfaces.find(quiet.get(catalog.Vol, rows...).Text) == source ||
			literal.NameKey(quiet.get(catalog.Model, rows...).Text) == literal.NameKey(c.Name)
		if !source.isChain && (isNamed || len(m.market.names) == 1) {
			return name
		}
	}
	return source.name
}

func (s *marked) giveQuotes(c *portfolio.Calibration) {
	c.Problems = append(c.Problems, s.problems...)
	if s.closing == nil {
		return
	}
	picks, total := s.Sample()
	for _, pick := range picks {
		t := pick.Trade
		t.Strike = pick.Strike()
		_, vol, _ := pick.Vols(pick.Point)
		if q, err := calibrate.NewQuote(t, math.NaN(), vol, 1); err == nil { // or it is too far out to tell a vol
			c.Quotes = append(c.Quotes, q)
			c.Sources = append(c.Sources, portfolio.QuoteSource{Cell: s.source.entries[pick.ID()].cell(), Underlying: s.underlying, Expiry: pick.Label})
		}
	}
	c.Choice = fmt.Sprintf("%d of the %d vols of %s", len(c.Quotes), total, s.source.name)
	if len(picks) < total {
		c.Choice += ": " + marking.SampleRule
	}
	checkCount(c)
}
