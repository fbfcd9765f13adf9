package vocab

import "github.com/cayleygraph/quad"

func iesrService() *Entity {
	seeAlso := func(scheme quad.IRI, label, definition string) *Property {
		return &Property{IRI: RSLPCD + "seeAlso", Label: label, InverseLabel: label + " for", Form: Named, DataType: AbsoluteURI,
			Schemes: []quad.IRI{scheme}, selector: true, editions: only2007(), DC: "relation", Definition: definition}
	}
	shibboleth := seeAlso(IESR+"SvcShib", "Shibboleth attributes", "The attributes that it asks for, as a list or the address of one.")
	shibboleth.DataType = ""
	moreInfo := moreInfoRow()
	moreInfo.editions, moreInfo.DC = editions{}, "relation"
	return &Entity{Label: "Service", Classes: []quad.IRI{Service}, Properties: []*Property{
		{IRI: Title, Label: "Title", InverseLabel: "Title of", Min: 1, Max: 1, Indexes: transactional(titleIndexes()...), DC: "title",
			Definition: "Its official name."},
		{IRI: DCTerms + "alternative", Label: "Link text", InverseLabel: "Link text of", DC: "title",
			editions:   editions{since2007: true, strict: func(p *Property) { p.Max, p.Condition = 1, OnlyForOpenURL }},
			Definition: "The words to show on a link to an OpenURL resolver."},
		{IRI: DCTerms + "abstract", Label: "Description", InverseLabel: "Description of", editions: tighter(0, 1), Indexes: descriptionIndexes(), DC: "description",
			Definition: "What it does, beyond what its collection's description says."},
		iesrIdentifierRow(transactional(exact("iesrid", 12, 1032)), IESR+"AthensResource", IESR+"ShibbolethIdPScope"),
		uriRow(Property{IRI: RSLPCD + "locator", Label: "Location", InverseLabel: "Location of", Min: 1, Max: 1,
			Indexes: alsoAnywhere(exact("location", 1209)), DC: "identifier", Definition: "The address that a client connects to."}),
		{IRI: Type, Label: "Access method", InverseLabel: "Access method of", Min: 1, Max: 1, Form: Named, Schemes: []quad.IRI{IESR + "AccMthdList"}, selector: true,
			Indexes: alsoAnywhere(exact("accessmthd", 1148)), DC: "type", Definition: "The protocol that it speaks."},
		{IRI: Type, Label: "Function", InverseLabel: "Function of", Form: Named, Schemes: []quad.IRI{IESR + "SvcTypeList", DCTerms + "DCMIType"},
			editions: editions{strict: ownDCMIType}, Indexes: alsoAnywhere(words("svctype", 1034)), DC: "type", Definition: "What it is for. Registration adds the DCMI type Service."},
		uriRow(Property{IRI: IESR + "interface", Label: "Interface", InverseLabel: "Interface of", editions: editions{in2005: occurs(0, 1)}, DC: "relation",
			Definition: "A machine-readable account of its requests and responses, such as WSDL or ZeeRex."}),
		{IRI: DC + "language", Label: "Language", InverseLabel: "Language of", Form: Named, DataType: Language, Schemes: []quad.IRI{RFC3066}, editions: only2007(),
			Indexes: languageIndexes(), DC: "language", Definition: "A language in which it addresses its users."},
		schemeRow(IMT, Property{IRI: IESR + "output", Label: "Output", InverseLabel: "Output of", DataType: MediaType,
			editions:   editions{strict: func(p *Property) { p.Unused = true }, in2005: func(p *Property) { p.Unused = false }},
			Definition: "A media type that it can answer in."}),
		{IRI: DCTerms + "accessRights", Label: "Access control", InverseLabel: "Access control of", Form: Named, Schemes: []quad.IRI{IESR + "AuthList"},
			editions: tighter(1, 0), Indexes: alsoAnywhere(exact("accessctrl", 1157)), DC: "rights", Definition: "How it checks who is asking."},
		{IRI: DCTerms + "accessRights", Label: "Available in", InverseLabel: "Domain of", Form: Named, Schemes: []quad.IRI{IESR + "DNSDomain", IESR + "IPRange"},
			selector: true, editions: editions{in2005: schemes(IESR + "DNSDomain")}, Indexes: alsoAnywhere(exact("domain", 56)), DC: "rights",
			Definition: "A DNS domain or range of IP addresses whose users it serves."},
		useRightsRow(only2007()),
		uriRow(Property{IRI: IESR + "mediator", Label: "Mediator", InverseLabel: "Mediator of", Schemes: []quad.IRI{IESR + "ShibFed"}, editions: only2007(),
			Indexes: alsoAnywhere(), DC: "relation", Definition: "A Shibboleth federation through which users sign in."}),
		schemeRow(IESR+"StdsList", Property{IRI: IESR + "supportsStandard", Label: "Standard supported", InverseLabel: "Supported by",
			Indexes: alsoAnywhere(exact("stdssupport", 5001)), DC: "type", Definition: "A standard or profile that it conforms to."}),
		seeAlso(IESR+"SvcHelp", "Help", "Instructions for its users."),
		seeAlso(IESR+"SvcSLA", "Service level agreement", "What its operator undertakes."),
		shibboleth,
		moreInfo,
		logoRow(),
		uriRow(Property{IRI: RSLPCD + "administrator", Label: "Administrator", InverseLabel: "Administrator of", Targets: []quad.IRI{RegistryAgent},
			Inverse: IESR + "administers", editions: tighter(1, 0), DC: "relation", Definition: "The organisation that runs it."}),
		uriRow(Property{IRI: IESR + "serves", Label: "Serves", InverseLabel: "Served by", Targets: []quad.IRI{Collection}, Inverse: IESR + "hasService",
			DC: "relation", Definition: "A collection that it gives access to."}),
		{IRI: IESR + "libraryManagementSystem", Label: "Library system", InverseLabel: "Library system of", editions: only2007(),
			Indexes: []Index{words("lms", 1174)}, Definition: "The software behind a library catalogue."},
	}}
}
