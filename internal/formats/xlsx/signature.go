package xlsx

// dropSignatures drops the digital signatures of the package, which any edit voids. That of
// a macro project covers only the project, and stays.
func (g *grafter) dropSignatures() error {
	rels, err := g.relationships("")
	if err != nil {
		return err
	}
	for _, link := range rels.Root.Elements() {
		if !hasType(link, "digital-signature/origin") {
			continue
		}
		origin := rels.target(link)
		rels.remove(link)
		g.cut = append(g.cut, origin)
		if len(g.linked(origin, "signature")) > 0 {
			g.notify("signature_dropped", "", "the workbook was digitally signed; adding tabs voids a signature, "+
				"so the priced workbook has none; sign it again if it needs one")
		}
	}
	g.keepEdits(relationshipsPart(""), rels.Document)
	return nil
}
