package montecarlo

import "slices"

// A Store keeps the first paths that were drawn, so that later passes and the other strikes of an
// underlying need not draw them again. It changes no bit of a result. The zero value is ready.
type Store struct {
	shelves []*shelf // the latest used first
}

// Limits of a Store: 16 MB in all.
const mostShelves, numbersOnAShelf = 8, 1 << 18

// A shelf has the paths of one model on one set of dates, drawn in one way.
type shelf struct {
	claim    *Claim
	substeps []int
	manner   manner
	numbers  []float64 // for each path: its means, its variances, its noise and its interest
}

type manner struct {
	stride                 int
	mirrorFirst, backwards bool
}

// shelfFor returns an empty shelf that nothing keeps, if there is no store.
func (s *Store) shelfFor(c *Claim, substeps []int, m manner) *shelf {
	found := &shelf{claim: c, substeps: substeps, manner: m}
	if s == nil {
		return found
	}
	i := slices.IndexFunc(s.shelves, func(old *shelf) bool {
		return old.manner == m && old.claim.sharesPaths(c) && slices.Equal(old.substeps, substeps)
	})
	if i >= 0 {
		found = s.shelves[i]
		s.shelves = slices.Delete(s.shelves, i, i+1)
	}
	s.shelves = slices.Insert(s.shelves[:min(len(s.shelves), mostShelves-1)], 0, found)
	return found
}

func (s *shelf) width() int { return 3*len(s.substeps) + 1 }

func (s *shelf) has(path int) bool { return (path+1)*s.width() <= len(s.numbers) }

// keep takes a path if it is the next, and there is room.
func (s *shelf) keep(path int, t *track) {
	if o := &t.observed; path*s.width() == len(s.numbers) && len(s.numbers) < numbersOnAShelf {
		s.numbers = append(append(append(append(s.numbers, o.Mean...), o.Variance...), o.Noise...), t.Interest)
	}
}

func (s *shelf) fetch(path int, t *track) {
	rest := s.numbers[path*s.width():]
	for _, part := range [...][]float64{t.observed.Mean, t.observed.Variance, t.observed.Noise} {
		rest = rest[copy(part, rest):]
	}
	t.Interest = rest[0]
}
