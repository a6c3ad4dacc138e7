package audit

import (
	"database/sql"
	"encoding/json"
	"iter"
	"math"
)

// A Listed is a run in a list. Of one whose record has been altered, only the number, the id and
// the book's name are given.
type Listed struct {
	*Record
	Altered bool
}

func (e *entry) listed() Listed {
	r, err := e.record()
	if err != nil || SHA256([]byte(e.text)) != e.hash {
		return Listed{Record: &Record{Seq: e.seq, RunID: e.runID, Input: File{Name: e.name}}, Altered: true}
	}
	return Listed{Record: r}
}

// Newest yields the runs that the filter picks, newest first, from below the number before; 0 is
// from the end. It reads a little at a time, so that neither a long search nor a slow caller keeps
// a writer waiting.
func (t Trail) Newest(f Filter, before int64) iter.Seq2[Listed, error] {
	const fewest, most = 32, 1024 // rows at a time: a page is soon filled, and a search takes longer strides
	if before == 0 {
		before = math.MaxInt64
	}
	return func(yield func(Listed, error) bool) {
		for end, stride := before, fewest; ; stride = min(2*stride, most) {
			picked, lowest, err := t.pick(&f, end, stride)
			if err != nil {
				yield(Listed{}, err)
				return
			}
			for i := range picked {
				if !yield(picked[i].listed(), nil) {
					return
				}
			}
			if lowest == end {
				return
			}
			end = lowest
		}
	}
}

// pick looks at some rows below end. It returns those that pass, and the lowest number that it saw.
func (t Trail) pick(f *Filter, end int64, count int) (picked []entry, lowest int64, err error) {
	// The day is cut from the text, which is far quicker than to parse it.
	const query = `SELECT seq, name, substr(record, instr(record, '"time":"') + 8, 10) FROM runs WHERE seq < ? ORDER BY seq DESC LIMIT ?`
	var numbers []int64
	lowest = end
	err = t.transact(false, func(tx *sql.Tx) error {
		rows, err := tx.Query(query, end, count)
		if err != nil {
			return err
		}
		defer rows.Close()
		for rows.Next() {
			var name, day string
			if err := rows.Scan(&lowest, &name, &day); err != nil {
				return err
			}
			if f.passes(name, day) {
				numbers = append(numbers, lowest)
			}
		}
		return rows.Err()
	})
	if err != nil || numbers == nil {
		return nil, lowest, err
	}
	list, _ := json.Marshal(numbers) // numbers cannot fail to
	picked, err = t.entries("seq IN (SELECT value FROM json_each(?)) ORDER BY seq DESC", string(list))
	return picked, lowest, err
}

// Earlier returns the priced runs of the same book that came before a run, the latest first.
// A standing book is not the same book as a drop of its name.
func (t Trail) Earlier(r *Record, most int) ([]Listed, error) {
	found, err := t.entries(`name = ? AND seq < ? AND instr(record, '"status":"priced"') > 0
		AND (instr(record, '"source":"books"') > 0) = ? ORDER BY seq DESC LIMIT ?`, r.Input.Name, r.Seq, r.Source == FromBooks, most)
	var runs []Listed
	for i := range found {
		runs = append(runs, found[i].listed())
	}
	return runs, err
}
