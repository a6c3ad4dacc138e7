package reader

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"deskpricer/internal/formats/grid"
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/catalog"
	"deskpricer/internal/reading/literal"
	"deskpricer/internal/reading/table"
	"deskpricer/pricing"
	"deskpricer/pricing/model"
)

// A modelReader is what a tradeReader remembers of models from row to row.
type modelReader struct {
	choices   map[string]modelChoice // by the model as it is written
	params    []float64
	volRows   []table.Row
	built     portfolio.ModelCache
	awaitsFit bool       // some of the parameters only stand in for fitted ones
	volSource *volSource // of the trade, if it is to be put on a surface
}

// A modelChoice is what a name in the model column stands for.
type modelChoice struct {
	family   *catalog.Family // nil if it is unknown
	name     string          // in Models
	row      table.Row       // of Models
	problems []portfolio.Problem

	calibration *portfolio.Calibration // nil unless it has quotes
}

var (
	blackScholes = modelChoice{family: catalog.FamilyNamed(model.BlackScholes{}.Family().Name())}
	bachelier    = modelChoice{family: catalog.FamilyNamed(model.Bachelier{}.Family().Name())}
)

func (r *tradeReader) readModel(p *portfolio.Position, t *pricing.Trade) {
	quoted := t.Product.IsOption() && !math.IsNaN(p.MarketPrice)
	choice, named := r.chooseModel(t.Product.IsOption() && !quoted, p.Underlying)
	if quoted && (!named || (choice.family == bachelier.family && choice.name == "" && !r.hasNormalVol())) {
		p.VolIsImplied, t.Model = true, cmp.Or(choice.family, blackScholes.family).Typical()
		r.facts |= volFromPrice
		return
	}
	r.modelRow, r.overridable = choice.row, r.overridable || isFromMarketFile(choice.row)
	if !t.Product.IsOption() && choice.family == blackScholes.family { // a forward needs no vol
		return
	}
	if !t.Product.IsOption() && choice.family == bachelier.family { // but it lets the spot be negative
		r.own(catalog.NormalVol)
		t.Model = bachelier.family.Typical()
		return
	}
	r.problems = append(r.problems, choice.problems...)
	if choice.family == nil {
		return
	}
	p.ModelName, r.params = choice.name, r.params[:0]
	if choice.family == blackScholes.family && choice.calibration == nil && r.findSurface(&choice, p.Underlying) {
		t.Model = standIn
		return
	}
	for i := range choice.family.Params {
		r.params = append(r.params, r.readParam(&choice, &choice.family.Params[i]))
	}
	r.awaitsFit = choice.calibration != nil
	if r.awaitsFit {
		r.problems = append(r.problems, choice.calibration.Problems...)
		p.Calibration, p.Params = choice.calibration, slices.Clone(r.params)
		for i, value := range r.params {
			if math.IsNaN(value) {
				r.params[i] = choice.family.Params[i].Typical
			}
		}
	}
	t.Model = r.built.New(choice.family.Family, r.params)
}

// standIn is the model of a trade until its surface is marked.
var standIn = blackScholes.family.Typical()

// findSurface reports whether a trade is on one. In order, the vol is its own; its model's; a surface that Market
// names; its underlying's chain; Market's number; and a surface with its underlying's name.
func (r *tradeReader) findSurface(choice *modelChoice, underlying string) bool {
	if len(r.surfaces.all) == 0 && len(r.quotes.chains.names) == 0 {
		return false
	}
	rows := append(append(r.volRows[:0], r.row, choice.row), r.sources[1:]...)
	r.volRows = rows
	v, isOwn := r.take(catalog.Vol, rows...), r.hasVol(r.row) || r.hasVol(choice.row)
	if v.Kind == grid.Text && (!isOwn || v.Row == r.row || v.Row == choice.row) {
		r.volSource = r.volSourceNamed(v.String())
	}
	_, _, fault := v.Written()
	switch chain := r.quotes.chains.find(underlying); {
	case r.volSource != nil || isOwn || (v.Filled() && fault != nil):
	case chain != nil:
		r.volSource = chain
		r.facts |= volFromChain
	case !v.Filled() && r.surfaces.find(underlying) != nil:
		r.volSource = r.surfaces.find(underlying)
		r.facts |= volFromNamesake
	}
	return r.volSource != nil
}

// chooseModel takes the trade's model, else Black-Scholes if the trade has a vol,
// else the same from Market, else Bachelier if either has a normal vol, else Black-Scholes if the underlying has a surface.
func (r *tradeReader) chooseModel(needed bool, underlying string) (choice modelChoice, named bool) {
	for i, row := range r.sources {
		if v := r.take(catalog.Model, row); v.Filled() {
			return r.modelNamed(v), true
		}
		if i == 0 && r.hasVol(row) {
			return blackScholes, true
		}
	}
	if slices.ContainsFunc(r.sources, r.hasVol) {
		return blackScholes, true
	}
	switch {
	case r.hasNormalVol():
		return bachelier, true
	case r.volSourceNamed(underlying) != nil:
		return blackScholes, true
	case !needed || r.failed(catalog.Underlying.Name) || r.failed(catalog.Symbol.Name): // then Market would have given it
	case suspectFor(r.row, catalog.Vol) != nil || (r.row.Layout.Of(catalog.Vol) != nil && r.row.Layout.Of(catalog.Model) == nil):
		r.missing(catalog.Vol, "enter it, or name a model", r.sources...)
	default:
		r.missing(catalog.Model, "name a model, or enter a vol for black_scholes", r.sources...)
	}
	return modelChoice{}, false
}

func (r *tradeReader) hasVol(row table.Row) bool {
	vol, sigma := row.Get(catalog.Vol), row.Get(blackScholes.family.Params[0].Symbols[0])
	return vol.Filled() || sigma.Filled()
}

func (r *tradeReader) hasNormalVol() bool {
	return slices.ContainsFunc(r.sources, func(row table.Row) bool { return new(row.Get(catalog.NormalVol)).Filled() })
}

func (r *tradeReader) modelNamed(v *table.Value) modelChoice {
	name := r.label(v)
	choice, cached := r.choices[name]
	if !cached {
		choice = r.lookUpModel(name)
		r.choices[name] = choice
	}
	if name != "" && choice.family == nil && choice.name == "" {
		r.report(pricing.Error, "unknown_model", v, r.models.orFamilies.DidYouMean(name,
			"add a row of that name to Models, or enter one of "+strings.Join(catalog.Model.Choices, ", ")))
	}
	return choice
}

// lookUpModel prefers a name in Models to a family of that name.
func (in *inputs) lookUpModel(name string) modelChoice {
	named := in.models.find(name)
	if named == nil {
		return modelChoice{family: catalog.FamilyNamed(name)}
	}
	choice := modelChoice{name: named.name, row: named.rows[0], calibration: in.quotes.calibrations[named.name]}
	r := cellReader{calendar: &in.dates, problems: slices.Clone(named.problems)}
	families := "enter one of " + strings.Join(catalog.Model.Choices, ", ")
	if v := r.get(catalog.Model, choice.row); v.Filled() {
		choice.family = catalog.FamilyNamed(r.label(&v))
		if choice.family == nil && !r.failed("") {
			r.report(pricing.Error, "unknown_model", &v, literal.DidYouMean(v.String(), catalog.Model.Choices, families))
		}
	} else {
		choice.family = catalog.FamilyNamed(name)
		if choice.family == nil {
			r.missing(catalog.Model, families, choice.row)
		}
	}
	if choice.family != nil {
		r.warnOfForeignParams(&choice)
	}
	choice.problems = r.problems
	return choice
}

// warnOfForeignParams finds values in a row of Models that its family does not
// have, such as jumps beside heston.
func (r *cellReader) warnOfForeignParams(choice *modelChoice) {
	for _, field := range choice.row.Layout.Fields {
		c := field.Column
		if c == nil || c == catalog.Vol || (!c.Specific && !c.Symbol) ||
			slices.ContainsFunc(choice.family.Params, func(p catalog.Param) bool { return p.Column == c || slices.Contains(p.Symbols, c) }) {
			continue
		}
		if v := choice.row.Value(field); v.Filled() {
			r.report(pricing.Warning, "unused_value", &v, choice.family.Name()+" does not use it; clear the cell, or check the model")
		}
	}
}

// readParam takes a parameter from the trade's row, else from Models, else from
// Market, which has a vol for Black-Scholes and Bachelier only.
func (r *tradeReader) readParam(choice *modelChoice, p *catalog.Param) float64 {
	v := r.own(p.Column)
	if r.row.Layout.Has(p.Symbols...) {
		*v = r.param(r.row, p, true)
	}
	if !v.Filled() {
		*v = r.param(choice.row, p, false)
	}
	if !v.Filled() && (choice.family == blackScholes.family || choice.family == bachelier.family) && choice.calibration == nil {
		*v = r.get(p.Column, r.sources[1:]...)
	}
	if !v.Filled() && choice.calibration != nil {
		return math.NaN()
	}
	if !v.Filled() {
		*v = r.param(r.row, p, false)
		if v.Filled() {
			r.report(pricing.Warning, "doubtful_column", v,
				fmt.Sprintf("it was taken as %s, but on Trades this header can mean something else; rename the column %[1]s", p.Name))
		}
	}
	switch {
	case v.Kind == grid.Text && p.Column == catalog.Vol && r.reportUnknownSurface(v, choice):
		return math.NaN()
	case v.Filled():
		return r.number(v, p.Plausible)
	case p.Optional:
		return 0
	}
	r.missing(p.Column, fmt.Sprintf("%s needs it (%s)", choice.family.Name(), p.Meaning), r.row, choice.row)
	return math.NaN()
}

// reportUnknownSurface reports whether a vol is a name, and so an error here.
func (r *tradeReader) reportUnknownSurface(v *table.Value, choice *modelChoice) bool {
	if _, _, fault := v.Written(); fault == nil || fault.Code != "not_a_number" {
		return false
	}
	fix := r.unknownSurfaceFix(v.String(), "enter a number, or the name of a surface")
	if r.volSourceNamed(v.String()) != nil {
		fix = "a surface is the vol of black_scholes only; to fit " + choice.family.Name() + " to it, enter it under fit_to in Models"
	}
	r.report(pricing.Error, "not_a_number", v, fix)
	return true
}

// param returns a parameter under its name or a symbol; if wary, not under a
// symbol that is doubtful.
func (r *cellReader) param(row table.Row, p *catalog.Param, wary bool) table.Value {
	v := r.get(p.Column, row)
	for _, symbol := range p.Symbols {
		if row.Layout == nil || row.Layout.Of(symbol) == nil ||
			(isDoubtful(symbol, p) && (wary || v.Filled() && row.Layout.Table.Tab == catalog.Trades)) {
			continue
		}
		if other := r.get(symbol, row); !v.Filled() {
			v = other
		} else if symbol.Name != "sigma" || p.Column == catalog.Vol { // else sigma is the vol of other rows
			r.compare(v, other)
		}
	}
	return v
}

// isDoubtful reports whether a symbol on Trades may well be something else:
// yesterday's Greek, an equity's beta, the Black-Scholes vol, or any one letter.
func isDoubtful(symbol *catalog.Column, p *catalog.Param) bool {
	return len(symbol.Name) == 1 || (symbol.Name == "sigma" && p.Column != catalog.Vol) ||
		slices.Contains([]string{"alpha", "beta", "delta", "theta", "rho", "mu"}, symbol.Name)
}
