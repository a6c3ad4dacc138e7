package sheet_test

import "testing"

func TestSchedulesFollowTheCalendar(t *testing.T) {
	const market = "| 100 | 0.05 | 0.2 |"
	rows := results(t,
		table("Trades",
			"product  | option_type | strike | expiry     | spot | rate | vol | exercise_dates | fixings | past_average | barrier | barrier_type | monitoring_dates | model",
			"bermudan | put  | 110 | 1          "+market+" 0.2;0.6",
			"bermudan | put  | 110 | 2027-12-17 "+market+" 2026-06-01; 2027-07-24; 2027-02-28",
			"bermudan | put  | 110 | 2027-12-17 "+market+" 4",
			"bermudan | put  | 110 | 1          "+market+" 6M; 2Y",
			"bermudan | put  | 110 | 1          "+market+" now and then",
			"asian    | call | 95  | 2027-12-17 "+market+" | 2026-11-17; 2027-12-17",
			"asian    | call | 95  | 2027-12-17 "+market+" | 2026-11-17; 2027-12-17 | 90",
			"barrier  | call | 100 | 1          "+market+" | | | 90  | Down-and-Out | 2026-12-01; 2026-12-17",
			"barrier  | call | 100 | 1          "+market+" | | | 105 | down_in",
			"barrier  | call | 100 | 1          "+market+" | | | 90  | down_in | | tilt",
			"american | put  | 100 | 1          "+market+" | | | | | | spikes"),
		table("Models", "name | model | v0 | kappa | theta | xi | rho | lambda | mu", "tilt | heston | 0.04 | 1 | 0.04 | 0.3 | -0.5", "spikes | mean_reverting_jump | | 1 | 100 | | | 1 | 1"))
	wantStatus(t, rows[1], "ok")
	wantNumber(t, rows[1], "price", rows[0].Number("price")) // the dates are 73 and 219 days away
	wantStatus(t, rows[2], "warning", "spread evenly from today")
	wantStatus(t, rows[3], "error", "after the expiry")
	wantStatus(t, rows[4], "error", "how many are still to come")
	wantStatus(t, rows[5], "error", "Trades!J7", "enter their average")
	call := blackScholes(100, 100, 1, 0.05, 0, 0.2)
	wantPrice(t, rows[6], call/2)
	wantStatus(t, rows[7], "warning", "taken as not hit")
	wantPrice(t, rows[7], call)
	wantStatus(t, rows[8], "warning", "already past the barrier")
	wantPrice(t, rows[8], call)
	wantStatus(t, rows[9], "ok")
	wantStatus(t, rows[10], "error", "no method prices american under mean_reverting_jump", "heston, bates")
}

func TestAFloatingAsianNeedsNoStrike(t *testing.T) {
	rows := results(t, table("Trades", "product|option_type|strike|expiry|spot|rate|vol|fixings",
		"asian_floating|call||1|100|0.04|0.2|4", "asian_floating|call|0|1|100|0.04|0.2|4", "asian|call||1|100|0.04|0.2|4"))
	wantStatus(t, rows[0], "ok")
	wantNumber(t, rows[0], "price", rows[1].Number("price"))
	wantStatus(t, rows[2], "error", "strike is missing")
}
