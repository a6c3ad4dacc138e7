package pde

// settings are what differs between one factor and two. The sizes are those of level 0.
type settings struct {
	spotStep      float64 // the width of a cell, in the measure of spacing
	varianceCells float64
	clusterWidth  float64 // in deviations of the log spot, as are the next two
	cellWidth     float64 // of the spots that share a solution
	deviations    float64 // from those spots to the ends of the axis
	leastSteps    float64 // in a period
	lifeSteps     float64 // in a period as long as the life; a shorter one has them by its square root
	mostWork      float64 // of one solve, in nodes times steps: about a second

	// The error of a price is estimated as the sum of
	//
	//	gapFactor·(the gap to the level below) + earlierFactor·(the gap before that)
	//	timeFactor·reading.timeGap + boundaryFactor·reading.boundary
	//	unseen·(the scale), times unseenRatio for each level after the first
	//
	// A gap is the largest of that at the spot, and of neighbours times those round it. The last term
	// is for what three coarse levels all miss, such as a thin region of exercise.
	gapFactor, earlierFactor, timeFactor, boundaryFactor, neighbours, unseen, unseenRatio float64

	firstBumped int // the first level at which a bump's Greek is taken
	// bumpsRunOnce leaves out their finer run, which is two thirds of the time. The gap between levels shows the error.
	bumpsRunOnce bool
}

// The factors were fitted on other trades than those of TestAmericansAreWithinTheirEstimates in
// package pricing, which checks them. With 2 and 0.25 for the gaps and no other term, 1 trade in 200
// is outside its estimate, by up to 3.2 times.
var (
	oneFactorSettings = settings{
		spotStep: 0.36, clusterWidth: 0.7, cellWidth: 1, deviations: 4.5, leastSteps: 1.6, lifeSteps: 7, mostWork: 2e7,
		gapFactor: 2.5, earlierFactor: 0.75, timeFactor: 0.3, neighbours: 1, unseen: 1.5e-6, unseenRatio: 1.0 / 2, firstBumped: 1,
	}
	twoFactorSettings = settings{
		spotStep: 0.45, clusterWidth: 0.5, cellWidth: 0.5, deviations: 3.6, leastSteps: 2.4, lifeSteps: 12, mostWork: 1.5e8,
		gapFactor: 2.2, earlierFactor: 0.5, timeFactor: 0.5, boundaryFactor: 0.05, neighbours: 0.3, unseen: 2e-6, unseenRatio: 2.0 / 3,
		firstBumped: 2, varianceCells: 15,
	}
)

// oftenWatchedSettings are for two factors and a barrier that isWatchedOften. With no exercise boundary
// the gaps fall steadily, so half the factors are enough. TestBarriersAreWithinTheirEstimates checks that.
var oftenWatchedSettings = func() settings {
	s := twoFactorSettings
	s.gapFactor, s.earlierFactor = s.gapFactor/2, s.earlierFactor/2
	s.firstBumped, s.bumpsRunOnce = 1, true
	s.varianceCells = 14.6 // so that level 1 has 24 nodes, which fill the widest vectors
	return s
}()

// The levels.
const (
	levels     = 12
	firstLevel = 2   // the first with two gaps below it
	refinement = 1.5 // in the nodes of each axis, and in the steps, from a level to the next
	// widening is the deviations that each level adds to every range, so that the gaps show what the
	// ranges leave out.
	widening = 0.2

	smallLump   = 0.005 // of yield, which doubles what is unseen
	unseenShare = 0.05  // of a tiny price: the most that is taken to be unseen
	rounding    = 1e-11 // of the price and the scale
)

// A barrier with oftenWatched dates or more has steps by the root of each period: one, if it has dailyDates.
const oftenWatched, dailyDates = 40, 252

// The axes.
const (
	leastCells    = 12  // on an axis of spots
	leastDensity  = 0.4 // keeps the nodes far from any cluster within a factor of 3 of each other
	widestCluster = 0.5 // in the log spot
	// closeUp is the most deviations of a short period that a cluster may be wide, so that a dividend
	// tomorrow, or on the eve of the expiry, is resolved.
	closeUp     = 3.0
	strikeWidth = 0.7   // of the cluster at the strike, beside that at the spot
	wallWidth   = 0.025 // likewise; at 0.5 an up-and-out call is 50 times further off

	varianceDeviations = 3.2
)

// The Greeks. An exercise boundary falls on the nodes, which costs a price little, but leaves its
// derivatives near there converging only as the cells shrink. So work is limited, as a share of
// mostWork: aimingWork to meet defaultAim, and showingWork to come within roughAim times the aim.
const (
	greekFactor = 1.5 // on the gap to the level below
	defaultAim  = 1e-3
	sharedAim   = 3
	roughAim    = 5
	aimingWork  = 0.01
	showingWork = 0.1
)
