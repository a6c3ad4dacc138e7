package audit

import (
	"fmt"
	"strings"
)

// A Verdict is what Verify found.
type Verdict struct {
	Records  int      `json:"records"`
	Files    int      `json:"files"`
	Head     string   `json:"head"` // the hash of the last record
	Problems []string `json:"problems"`
}

func (v *Verdict) report(format string, args ...any) {
	v.Problems = append(v.Problems, fmt.Sprintf(format, args...))
}

// Verify checks every record against its hash and its place in the chain, and every
// file against its name. If knownHead is not empty, the chain must pass through it.
func (t Trail) Verify(knownHead string) *Verdict {
	v := &Verdict{Head: firstHash, Problems: []string{}}
	knownHead = strings.ToLower(knownHead)
	ownHead, err := t.head() // first, as a watcher may be adding records
	if err != nil {
		v.report("the file %s is missing or unreadable", headFile)
	}
	unseen := map[string]bool{ownHead.hash: err == nil, knownHead: knownHead != ""}
	unseen[firstHash] = false
	checked := map[string]bool{}
	var last int64
	for e, err := range t.allEntries() {
		if err != nil {
			v.report("%v", err)
			return v // of what could not be read, it cannot be said that it is missing
		}
		if e.seq != last+1 {
			v.report("records %d to %d are missing", last+1, e.seq-1)
		}
		for _, f := range v.checkEntry(e, e.seq == last+1).Files() {
			if !checked[f.SHA256] {
				checked[f.SHA256] = true
				if err := t.check(f.File); err != nil {
					v.report("run %s: %v", e.runID, err)
				}
			}
		}
		v.Records++
		v.Files = len(checked)
		v.Head = e.hash
		last = e.seq
		unseen[e.hash] = false
	}
	if unseen[ownHead.hash] {
		v.report("the record that the file %s names is not in the ledger: records are missing from its end, or it was rewritten", headFile)
	}
	if unseen[knownHead] {
		v.report("no record has the hash %s: the trail was cut short or rewritten, or it is another trail", knownHead)
	}
	return v
}

func (v *Verdict) checkEntry(e *entry, follows bool) *Record {
	r, err := e.record()
	switch {
	case err != nil || SHA256([]byte(e.text)) != e.hash:
		v.report("record %d (run %s) has been altered", e.seq, e.runID)
		return &Record{}
	case r.Seq != e.seq:
		v.report("record %d (run %s) is out of order: it was written as record %d", e.seq, e.runID, r.Seq)
	case r.RunID != e.runID || r.Input.Name != e.name:
		v.report("record %d (run %s) is listed under an altered id or name", e.seq, r.RunID)
	case follows && r.PreviousHash != v.Head:
		v.report("record %d (run %s) does not follow the one before it, which was replaced", e.seq, e.runID)
	}
	return r
}
