package value

import (
	"math"
	"strconv"
	"strings"

	"github.com/cayleygraph/quad"
	"github.com/cockroachdb/apd/v3"

	"ldserver/internal/rdf"
)

// Cast returns the function that casts to a datatype, or nil.
func Cast(datatype quad.IRI) Function {
	name, ok := strings.CutPrefix(string(datatype), rdf.XSD)
	if !ok || !isNumericType(datatype) && name != "string" && name != "boolean" && name != "dateTime" && name != "date" {
		return nil
	}
	return func(a []Value) Value {
		if len(a) != 1 {
			return Value{}
		}
		if name == "string" {
			return castToString(&a[0])
		}
		v := typed(lexicalFor(&a[0], name), datatype)
		switch {
		case v.Kind == Other:
			return Value{}
		case v.Kind == Boolean:
			return OfBool(v.whole == 1)
		case v.IsNumeric():
			v.text = ""
		}
		return v
	}
}

func castToString(v *Value) Value {
	switch size := math.Abs(v.real); {
	case v.Kind == Blank:
		return Value{}
	case v.Kind == Boolean:
		return OfString(OfBool(v.whole == 1).text)
	case v.Kind == Integer || v.Kind == Decimal:
		return OfString(plain(v.decimal()))
	case v.IsNumeric() && (size == 0 || 1e-6 <= size && size < 1e6):
		return OfString(strconv.FormatFloat(v.real, 'f', -1, v.bits()))
	case v.IsNumeric():
		return OfString(v.formatNumber())
	default:
		return OfString(v.text)
	}
}

// lexicalFor writes v in the form of a type, or returns "", which none accepts.
func lexicalFor(v *Value, name string) string {
	isTime := name == "dateTime" || name == "date"
	switch {
	case v.Kind == String:
		return strings.Trim(v.text, " \t\r\n")
	case isTime:
		return timeFor(v, name)
	case v.Kind == Boolean:
		return strconv.FormatInt(v.whole, 10)
	case !v.IsNumeric():
		return ""
	case name == "boolean":
		return v.Truth().text
	case name == "float" || name == "double":
		return v.formatNumber()
	}
	d := v.decimal()
	if v.Kind >= Float {
		var err error
		if d, _, err = apd.NewFromString(strconv.FormatFloat(v.real, 'f', -1, v.bits())); err != nil {
			return ""
		}
	}
	if name == "decimal" {
		return plain(d)
	}
	whole, _, _ := strings.Cut(plain(d), ".")
	return whole
}

func timeFor(v *Value, name string) string {
	f, last := fieldsOf(v)
	switch {
	case last < dayField:
		return ""
	case name == "date":
		return f[yearField] + "-" + f[monthField] + "-" + f[dayField] + f[zoneField]
	case strings.Contains(v.text, "T"):
		return v.text
	default:
		return timeFor(v, "date")[:len(f[yearField])+len("-01-02")] + "T00:00:00" + f[zoneField]
	}
}
