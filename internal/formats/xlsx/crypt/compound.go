package crypt

import (
	"cmp"
	"encoding/binary"
	"slices"
	"strings"
)

// The layout of a compound file of version 3 ([MS-CFB] 2.2).
const (
	sectorSize     = 512
	miniSectorSize = 64
	miniCutoff     = 4096 // a smaller stream lives in the mini stream
	perSector      = sectorSize / 4
	entrySize      = 128

	sectorShiftAt  = 30
	headerTablesAt = 76
	headerTables   = (sectorSize - headerTablesAt) / 4
)

// What the allocation table says of a sector, other than which comes next.
const (
	listSector  = 0xfffffffc // it lists sectors of the table
	tableSector = 0xfffffffd
	endOfChain  = 0xfffffffe
	none        = 0xffffffff // also a link to no entry
)

// The kinds of entry.
const (
	isStorage = 1
	isStream  = 2
	isRoot    = 5
)

// An entry is a stream, or a folder of entries.
type entry struct {
	name     string
	kind     byte
	data     []byte
	children []*entry

	red                       bool
	left, right, child, start uint32
}

func stream(name string, data []byte) *entry { return &entry{name: name, kind: isStream, data: data} }

func storage(name string, children ...*entry) *entry {
	return &entry{name: name, kind: isStorage, children: children}
}

// An area is a run of sectors with its allocation table.
type area struct {
	unit int
	data []byte
	next []uint32
}

// add stores data in a chain of sectors, and returns the first.
func (a *area) add(data []byte) uint32 {
	if len(data) == 0 {
		return endOfChain
	}
	first := len(a.next)
	a.data = padded(append(a.data, data...), a.unit)
	for len(a.next) < len(a.data)/a.unit {
		a.next = append(a.next, uint32(len(a.next)+1))
	}
	a.next[len(a.next)-1] = endOfChain
	return uint32(first)
}

// compoundFile lays out the streams, the mini stream and its table, the directory, and last the allocation table.
func compoundFile(children ...*entry) []byte {
	root := &entry{name: "Root Entry", kind: isRoot, children: children, left: none, right: none}
	entries := directoryOf(root)
	main, mini := area{unit: sectorSize}, area{unit: miniSectorSize}
	for _, e := range entries {
		if e.kind == isStream && len(e.data) < miniCutoff {
			e.start = mini.add(e.data)
		} else if e.kind == isStream {
			e.start = main.add(e.data)
		}
	}
	root.data = mini.data
	root.start = main.add(mini.data)
	miniTable := wholeSectors(mini.next)
	miniStart := main.add(miniTable)

	var directory []byte
	for _, e := range entries {
		directory = append(directory, e.bytes()...)
	}
	for len(directory)%sectorSize != 0 {
		directory = append(directory, (&entry{left: none, right: none, child: none}).bytes()...)
	}
	directoryStart := main.add(directory)

	tables, lists := main.reserveTable()
	inHeader := slices.Concat(tables, slices.Repeat([]uint32{none}, headerTables))[:headerTables]
	chain := slices.Concat(lists, []uint32{endOfChain})
	var listed []byte
	for i := range lists {
		rest := tables[headerTables+i*(perSector-1):]
		listed = append(listed, wholeSectors(rest[:min(len(rest), perSector-1)])...)
		binary.LittleEndian.PutUint32(listed[len(listed)-4:], chain[i+1])
	}
	const format = "\x3e\x00\x03\x00\xfe\xff\x09\x00\x06\x00" // version 3.62, little-endian, sectors of 2⁹ and 2⁶
	return slices.Concat([]byte(Magic), make([]byte, 16), []byte(format), make([]byte, 10),
		words(uint32(len(tables)), directoryStart, 0, miniCutoff, miniStart, uint32(len(miniTable)/sectorSize), chain[0], uint32(len(lists))),
		words(inHeader...), main.data, wholeSectors(main.next), listed)
}

// reserveTable adds sectors for the allocation table, which counts them too, and for the
// list of those that the header has no room to name.
func (a *area) reserveTable() (tables, lists []uint32) {
	var tableCount, listCount int
	for tableCount*perSector < len(a.next)+tableCount+listCount {
		tableCount++
		if tableCount > headerTables+listCount*(perSector-1) {
			listCount++
		}
	}
	reserve := func(count int, mark uint32) (sectors []uint32) {
		for range count {
			sectors = append(sectors, uint32(len(a.next)))
			a.next = append(a.next, mark)
		}
		return sectors
	}
	tables = reserve(tableCount, tableSector)
	return tables, reserve(listCount, listSector)
}

func wholeSectors(table []uint32) []byte {
	data := words(table...)
	for len(data)%sectorSize != 0 {
		data = append(data, words(none)...)
	}
	return data
}

// directoryOf numbers the entries, and links the children of each as a red-black tree.
func directoryOf(root *entry) []*entry {
	entries := []*entry{root}
	for i := 0; i < len(entries); i++ {
		parent, first := entries[i], len(entries)
		slices.SortFunc(parent.children, func(a, b *entry) int {
			return cmp.Or(len(a.name)-len(b.name), strings.Compare(strings.ToUpper(a.name), strings.ToUpper(b.name)))
		})
		entries = append(entries, parent.children...)
		parent.child = link(entries, first, len(entries), len(parent.children)+1)
	}
	return entries
}

// link makes a balanced tree of entries[from:to]. room halves at each level, so that it runs
// out at a last level that is not full, which is the red one.
func link(entries []*entry, from, to, room int) uint32 {
	if from == to {
		return none
	}
	middle := (from + to) / 2
	e := entries[middle]
	e.red = room < 2
	e.left = link(entries, from, middle, room/2)
	e.right = link(entries, middle+1, to, room/2)
	return uint32(middle)
}

// bytes is the entry as the directory holds it ([MS-CFB] 2.6.1).
func (e *entry) bytes() []byte {
	const nameSizeAt, kindAt, blackAt, linksAt, startAt = 64, 66, 67, 68, 116
	data := make([]byte, entrySize)
	if e.name != "" {
		data[nameSizeAt] = byte(copy(data, wide(e.name+"\x00")))
		data[kindAt] = e.kind
	}
	if e.name != "" && !e.red {
		data[blackAt] = 1
	}
	copy(data[linksAt:], words(e.left, e.right, e.child))
	copy(data[startAt:], words(e.start, uint32(len(e.data))))
	return data
}
