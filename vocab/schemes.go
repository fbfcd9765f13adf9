package vocab

import (
	"strconv"

	"github.com/cayleygraph/quad"
)

// IsSyntaxScheme reports whether scheme says how a string is written, and so
// is a datatype. Any other scheme is a vocabulary that a value belongs to.
func IsSyntaxScheme(scheme quad.IRI) bool {
	switch scheme {
	case URI, W3CDTF, IMT, ContextObject, RFC3066, DCTerms + "RFC1766", DCTerms + "RFC4646", DCTerms + "RFC5646",
		DCTerms + "ISO639-2", DCTerms + "ISO639-3", DCTerms + "ISO3166", DCTerms + "Period", DCTerms + "Point", DCTerms + "Box",
		IESR + "DNSDomain", IESR + "IPRange", IESR + "AthensInst", IESR + "AthensResource", IESR + "ShibbolethIdPScope",
		IESR + "SvcHelp", IESR + "SvcSLA", IESR + "SvcShib":
		return true
	default:
		return namespaceOf(scheme) == XSD
	}
}

// ImpliedScheme returns the vocabulary that value's namespace puts it in, or "".
func ImpliedScheme(value quad.IRI) quad.IRI {
	switch namespaceOf(value) {
	case EntityType:
		return Eprint + "EntityType"
	case EprintType:
		return Eprint + "Type"
	case EprintStatus:
		return Eprint + "Status"
	case AccessRights:
		return Eprint + "AccessRights"
	case DCMIType:
		return DCTerms + "DCMIType"
	default:
		return ""
	}
}

// KnownValues returns what is known of a controlled list. The lists are open:
// the registry kept the full ones in a document that has not survived.
func KnownValues(scheme quad.IRI) []string {
	switch scheme {
	case IESR + "AccMthdList":
		return []string{"webcgi", "webpage", "oai-pmh", "soap", "z3950", "openurl", "ftp", "opengis", "mxg", "sru", "srw"}
	case IESR + "AuthList":
		return []string{"athens", "htpasswd", "ip", "none", "password", "other", "shibboleth"}
	case IESR + "CollTypeList":
		return []string{"Catalogue", "HierarchicFindingAid", "Index"}
	case IESR + "ItemTypeList":
		return []string{"Party", "ScholarlyText"}
	case DCTerms + "DCMIType":
		return []string{"Collection", "Dataset", "Event", "Image", "InteractiveResource", "MovingImage",
			"PhysicalObject", "Service", "Software", "Sound", "StillImage", "Text"}
	case IESR + "UKEL":
		levels := make([]string, 14)
		for i := range levels {
			levels[i] = "UK Educational Level " + strconv.Itoa(i)
		}
		return levels
	default:
		return nil
	}
}
