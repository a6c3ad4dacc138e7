package catalog

import (
	"slices"
	"strings"

	"deskpricer/pricing/model"
)

// The columns that name a model.
var (
	Model = define(Column{
		Name: "model", Help: "A model family, or a name in Models. A trade with a vol and no model is black_scholes.",
		Choices: familyNames(), Aliases: []string{"pricing model", "model family", "model type", "family"},
		Synonyms: map[string]string{
			"bs": "black_scholes", "bsm": "black_scholes", "black scholes merton": "black_scholes", "gbm": "black_scholes",
			"lognormal": "black_scholes", "garman kohlhagen": "black_scholes", "vg": "variance_gamma",
			"normal inverse gaussian": "nig", "merton jump diffusion": "merton", "normal": "bachelier",
		},
	})
	Name = define(Column{Name: "name", Help: "Your name for this set of parameters.", Aliases: []string{"model name", "model id"},
		Hints: []string{"id"}})
)

func familyNames() []string {
	var list []string
	for _, f := range model.Families() {
		list = append(list, f.Name())
	}
	return list
}

// A Family is a model family with the columns of its parameters.
type Family struct {
	*model.Family
	Params []Param
}

// A Param is a model parameter with its column, and those of its symbols.
type Param struct {
	model.Param
	Column  *Column
	Symbols []*Column
}

// Families are the model families; Params are all their columns, and Symbols all
// their names in the literature, each once.
var Families, Params, Symbols = defineParams() //nolint:revive // one call makes all three

// The columns of the parameters that Market can also give.
var (
	Vol       = param("vol")
	NormalVol = param("normal_vol")
)

func param(name string) *Column {
	return Params[slices.IndexFunc(Params, func(c *Column) bool { return c.Name == name })]
}

// FamilyNamed returns the family that text spells, or nil.
func FamilyNamed(text string) *Family {
	name, _ := Model.Choose(text)
	for _, f := range Families {
		if f.Name() == name {
			return f
		}
	}
	return nil
}

func defineParams() (families []*Family, params, symbols []*Column) {
	aliases := map[string][]string{
		"vol":            {"volatility", "annual volatility", "annualised volatility", "annualized volatility"},
		"vol_of_vol":     {"volatility of volatility", "vol of variance"},
		"correlation":    {"corr"},
		"normal_vol":     {"normal volatility", "bachelier vol"},
		"long_var":       {"long run variance", "long term variance", "long variance"},
		"mean_reversion": {"reversion speed", "mean reversion speed"},
	}
	hints := map[string][]string{"vol": {"implied vol", "implied volatility", "iv", "imp vol", "atm vol"}}
	once := func(list *[]*Column, c Column) *Column {
		if i := slices.IndexFunc(*list, func(old *Column) bool { return old.Name == c.Name }); i >= 0 {
			return (*list)[i]
		}
		*list = append(*list, define(c))
		return (*list)[len(*list)-1]
	}
	for _, f := range model.Families() {
		family := &Family{Family: f}
		for _, p := range f.Params() {
			param := Param{Param: p, Column: once(&params, Column{
				Name: p.Name, Kind: Fraction, Specific: true, Aliases: aliases[p.Name], Hints: hints[p.Name],
				Help: strings.ToUpper(p.Meaning[:1]) + p.Meaning[1:] + ".",
			})}
			if p.Name == "vol" {
				param.Column.Help = strings.TrimSuffix(param.Column.Help, ".") + ". For black_scholes it may be the name of a surface."
			}
			if p.Name == "normal_vol" { // in units of price, so that a percentage is an error
				param.Column.Kind = Amount
			}
			for _, symbol := range p.Symbols {
				param.Symbols = append(param.Symbols, once(&symbols, Column{Name: symbol, Kind: Fraction, Symbol: true}))
			}
			family.Params = append(family.Params, param)
		}
		families = append(families, family)
	}
	return families, params, symbols
}
