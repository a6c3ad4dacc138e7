package sheet

import (
	"deskpricer/internal/portfolio"
	"deskpricer/internal/reading/reader"
	"deskpricer/internal/reading/workbook"
	"deskpricer/internal/reporting/report"
)

// The types that this package takes and returns.
type (
	// A Portfolio is all that one workbook asks for. Its method Value prices it.
	Portfolio = portfolio.Portfolio
	// A Position is one row of trades.
	Position = portfolio.Position
	// A Problem says where, what and how to fix it.
	Problem = portfolio.Problem
	// Machine is what Portfolio.Value may use. The zero value is every core.
	Machine = portfolio.Machine
	// A Pricer prices a valuation's batches of trades, in place of this machine's cores.
	Pricer = portfolio.Pricer
	// A Valuation is a Portfolio with its prices.
	Valuation = portfolio.Valuation
	// An Assumption is a default or an inference, with the number of rows that it moved.
	Assumption = reader.Assumption
	// A Stamp identifies a run on its Audit tab.
	Stamp = report.Stamp
	// A StampedFile is one input of a run.
	StampedFile = report.StampedFile
	// A PricedRow is one row of a Results tab. What it lacks is NaN.
	PricedRow = workbook.PricedRow
)
