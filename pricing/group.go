package pricing

// groups are the trades of a book, ordered so that equal keys stand together and
// cut into tasks for the workers.
type groups struct {
	members []int32 // indexes into the book
	tasks   []int32 // where each task ends in members
}

// maxTask splits a long chain between workers. Each part then evaluates the
// model again, which costs little beside its strikes.
const maxTask = 4096

// group sorts the trades with a nonzero hash into groups, by counting.
func group(hashes []uint64) groups {
	ids := make(map[uint64]int32)
	idOf := make([]int32, len(hashes))
	var sizes []int32
	for i, hash := range hashes {
		if hash == 0 {
			continue
		}
		var id int32
		var known bool
		if i > 0 && hash == hashes[i-1] {
			id = idOf[i-1]
		} else if id, known = ids[hash]; !known {
			id = int32(len(sizes))
			ids[hash] = id
			sizes = append(sizes, 0)
		}
		idOf[i] = id
		sizes[id]++
	}

	var g groups
	next := make([]int32, len(sizes))
	var total int32
	for id, size := range sizes {
		next[id] = total
		for part := int32(maxTask); part < size; part += maxTask {
			g.tasks = append(g.tasks, total+part)
		}
		total += size
		g.tasks = append(g.tasks, total)
	}
	g.members = make([]int32, total)
	for i, hash := range hashes {
		if hash != 0 {
			g.members[next[idOf[i]]] = int32(i)
			next[idOf[i]]++
		}
	}
	return g
}

func (g groups) task(i int) []int32 {
	if i == 0 {
		return g.members[:g.tasks[0]]
	}
	return g.members[g.tasks[i-1]:g.tasks[i]]
}
