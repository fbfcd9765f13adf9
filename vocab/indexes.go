package vocab

// The search indexes that several rows share.

func words(name string, bib1 ...int) Index { return Index{Name: name, Bib1: bib1} }
func exact(name string, bib1 ...int) Index { return Index{Name: name, Bib1: bib1, Match: Exact} }

// alsoAnywhere adds the index that searches every field.
func alsoAnywhere(indexes ...Index) []Index {
	return append(indexes, words("anywhere", 1016, 1017, 1035))
}

func transactional(indexes ...Index) []Index {
	for i := range indexes {
		indexes[i].Transactional = true
	}
	return indexes
}

func titleIndexes() []Index       { return alsoAnywhere(words("title", 4, 1097)) }
func creatorIndexes() []Index     { return alsoAnywhere(words("creator", 1, 1003, 1004, 1098)) }
func subjectIndexes() []Index     { return alsoAnywhere(words("subject", 21, 1014, 1099)) }
func descriptionIndexes() []Index { return alsoAnywhere(words("description", 62, 1100, 1143)) }
func identifierIndexes() []Index  { return alsoAnywhere(exact("identifier", 1062, 1104)) }
func languageIndexes() []Index    { return alsoAnywhere(words("language", 54, 1105)) }
func typeIndexes() []Index        { return alsoAnywhere(words("type", 1001, 1103)) }
func genreIndexes() []Index       { return append(typeIndexes(), exact("genre")) }
func abstractIndexes() []Index    { return append(descriptionIndexes(), words("abstract")) }
func yearIndexes() []Index        { return []Index{{Name: "year", Match: StartYear}} }

// rangeIndexes are the indexes of a date range: each end, and the whole.
func rangeIndexes(name string, start, end, whole int) []Index {
	return []Index{
		{Name: "s" + name, Bib1: []int{start}, Match: StartYear},
		{Name: "e" + name, Bib1: []int{end}, Match: EndYear},
		{Name: name, Bib1: []int{whole, 1102}, Match: Years},
	}
}
