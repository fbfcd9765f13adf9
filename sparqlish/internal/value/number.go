package value

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/cayleygraph/quad"
	"github.com/cockroachdb/apd/v3"

	"ldserver/internal/rdf"
)

// Decimals are exact up to maxDigits, past which a result is an error. A
// quotient that does not end is rounded to quotientDigits.
const (
	maxDigits      = 1000
	quotientDigits = 24
)

// OfInt returns an integer.
func OfInt(n int64) Value { return Value{Kind: Integer, whole: n} }

// OfDouble returns a double.
func OfDouble(f float64) Value { return Value{Kind: Double, real: f} }

func ofReal(kind Kind, f float64) Value {
	if kind == Float {
		f = float64(float32(f))
	}
	return Value{Kind: kind, real: f}
}

func ofExact(kind Kind, d *apd.Decimal) Value {
	if d.Form != apd.Finite || d.NumDigits()+int64(max(d.Exponent, -d.Exponent)) > 2*maxDigits {
		return Value{}
	}
	if kind == Integer {
		if n, err := d.Int64(); err == nil {
			return OfInt(n)
		}
	}
	return Value{Kind: kind, exact: d}
}

// integerRange returns the bounds of an integer type; empty is none.
func integerRange(name string) (least, most string, ok bool) {
	switch name {
	case "integer":
	case "long":
		least, most = "-9223372036854775808", "9223372036854775807"
	case "int":
		least, most = "-2147483648", "2147483647"
	case "short":
		least, most = "-32768", "32767"
	case "byte":
		least, most = "-128", "127"
	case "unsignedLong":
		least, most = "0", "18446744073709551615"
	case "unsignedInt":
		least, most = "0", "4294967295"
	case "unsignedShort":
		least, most = "0", "65535"
	case "unsignedByte":
		least, most = "0", "255"
	case "nonNegativeInteger":
		least = "0"
	case "positiveInteger":
		least = "1"
	case "nonPositiveInteger":
		most = "0"
	case "negativeInteger":
		most = "-1"
	default:
		return "", "", false
	}
	return least, most, true
}

func isNumericType(datatype quad.IRI) bool {
	name := strings.TrimPrefix(string(datatype), rdf.XSD)
	_, _, ok := integerRange(name)
	return ok || name == "decimal" || name == "float" || name == "double"
}

// isDigits reports whether s is digits, perhaps with a sign and, if allowed, a point.
func isDigits(s string, point bool) bool {
	if s != "" && (s[0] == '+' || s[0] == '-') {
		s = s[1:]
	}
	digits := 0
	for i := range len(s) {
		switch {
		case '0' <= s[i] && s[i] <= '9':
			digits++
		case s[i] == '.' && point:
			point = false
		default:
			return false
		}
	}
	return digits > 0 && digits <= maxDigits
}

func parseNumber(s, name string) Value {
	switch name {
	case "decimal":
		return parseExact(s, Decimal)
	case "float":
		return parseReal(s, Float)
	case "double":
		return parseReal(s, Double)
	}
	least, most, ok := integerRange(name)
	if !ok {
		return Value{}
	}
	v := parseExact(s, Integer)
	beyond := func(bound string, side Relation) bool {
		limit := parseExact(bound, Integer)
		return bound != "" && Relate(&v, &limit) == side
	}
	if name != "integer" && (beyond(least, Less) || beyond(most, Greater)) {
		return Value{}
	}
	return v
}

func parseExact(s string, kind Kind) Value {
	if !isDigits(s, kind == Decimal) {
		return Value{}
	}
	if kind == Integer {
		if n, err := strconv.ParseInt(s, 10, 64); err == nil {
			return OfInt(n)
		}
	}
	d, _, err := apd.NewFromString(s)
	if err != nil {
		return Value{}
	}
	return ofExact(kind, d)
}

func parseReal(s string, kind Kind) Value {
	mantissa, exponent, scaled := strings.Cut(strings.ToLower(s), "e")
	if special := s == "INF" || s == "+INF" || s == "-INF" || s == "NaN"; !special && (!isDigits(mantissa, true) || scaled && !isDigits(exponent, false)) {
		return Value{}
	}
	f, _ := strconv.ParseFloat(s, 64) // too large gives an infinity
	return ofReal(kind, f)
}

func (v *Value) decimal() *apd.Decimal {
	if v.exact != nil {
		return v.exact
	}
	return apd.New(v.whole, 0)
}

func (v *Value) float() float64 {
	switch {
	case v.Kind >= Float:
		return v.real
	case v.exact == nil:
		return float64(v.whole)
	default:
		f, _ := v.exact.Float64() // too large gives an infinity
		return f
	}
}

func (v *Value) isZero() bool {
	return v.whole == 0 && v.real == 0 && (v.exact == nil || v.exact.IsZero())
}

func (v *Value) isNaN() bool { return math.IsNaN(v.real) }

func (v *Value) formatNumber() string {
	switch {
	case v.Kind == Integer && v.exact == nil:
		return strconv.FormatInt(v.whole, 10)
	case v.Kind == Integer:
		return plain(v.exact)
	case v.Kind == Decimal:
		text := plain(v.decimal())
		if !strings.Contains(text, ".") {
			text += ".0"
		}
		return text
	case v.isNaN():
		return "NaN"
	case math.IsInf(v.real, 0):
		return strings.TrimPrefix(strings.ToUpper(strconv.FormatFloat(v.real, 'f', 0, 64)), "+")
	}
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(v.real, 'E', -1, v.bits()), "E")
	if !strings.Contains(mantissa, ".") {
		mantissa += ".0"
	}
	power, _ := strconv.Atoi(exponent) // it has just been written
	return mantissa + "E" + strconv.Itoa(power)
}

func (v *Value) bits() int {
	if v.Kind == Float {
		return 32
	}
	return 64
}

// plain writes d with no exponent and no trailing zeros.
func plain(d *apd.Decimal) string {
	if d.IsZero() {
		return "0"
	}
	reduced, _ := new(apd.Decimal).Reduce(d)
	return reduced.Text('f')
}

func relateNumbers(a, b *Value) Relation {
	switch kind := max(a.Kind, b.Kind); {
	case kind >= Float:
		if a.isNaN() || b.isNaN() {
			return Unordered
		}
		return Relation(cmp.Compare(ofReal(kind, a.float()).real, ofReal(kind, b.float()).real))
	case a.exact == nil && b.exact == nil:
		return Relation(cmp.Compare(a.whole, b.whole))
	default:
		return Relation(a.decimal().Cmp(b.decimal()))
	}
}

// Arithmetic applies one of + - * and /.
func Arithmetic(op byte, a, b *Value) Value {
	if !a.IsNumeric() || !b.IsNumeric() {
		return Value{}
	}
	kind := max(a.Kind, b.Kind)
	if kind >= Float {
		return ofReal(kind, calculate(op, ofReal(kind, a.float()).real, ofReal(kind, b.float()).real))
	}
	const small = 1 << 31 // two of these cannot overflow
	if op != '/' && kind == Integer && a.exact == nil && b.exact == nil && -small < min(a.whole, b.whole) && max(a.whole, b.whole) < small {
		return OfInt(calculate(op, a.whole, b.whole))
	}
	x, y, result, context := a.decimal(), b.decimal(), new(apd.Decimal), apd.BaseContext
	var err error
	switch op {
	case '+':
		_, err = context.Add(result, x, y)
	case '-':
		_, err = context.Sub(result, x, y)
	case '*':
		_, err = context.Mul(result, x, y)
	default:
		kind, context.Precision = Decimal, uint32(max(quotientDigits, x.NumDigits()+y.NumDigits()))
		_, err = context.Quo(result, x, y)
	}
	if err != nil {
		return Value{}
	}
	return ofExact(kind, result)
}

func calculate[T int64 | float64](op byte, a, b T) T {
	switch op {
	case '+':
		return a + b
	case '-':
		return a - b
	case '*':
		return a * b
	default:
		return a / b
	}
}

// numeric returns a function of one number that keeps its kind.
func numeric(onReal func(float64) float64, onExact func(c *apd.Context, result, x *apd.Decimal) (apd.Condition, error)) Function {
	return func(args []Value) Value {
		v := &args[0]
		switch {
		case !v.IsNumeric():
			return Value{}
		case v.Kind >= Float:
			return ofReal(v.Kind, onReal(v.real))
		}
		result, context := new(apd.Decimal), apd.BaseContext
		if _, err := onExact(&context, result, v.decimal()); err != nil {
			return Value{}
		}
		return ofExact(v.Kind, result)
	}
}

// roundExact rounds halves towards positive infinity, as XPath does.
func roundExact(c *apd.Context, result, x *apd.Decimal) (apd.Condition, error) {
	raised := new(apd.Decimal)
	if condition, err := c.Add(raised, x, apd.New(5, -1)); err != nil {
		return condition, err
	}
	return c.Floor(result, raised)
}

func roundReal(f float64) float64 {
	if floor := math.Floor(f); f-floor < 0.5 {
		return floor
	}
	return math.Ceil(f)
}

// Approximate returns a number as a double. It is NaN for any other value, and
// for a number so large or so small that xsd:float would not round it evenly.
func (v *Value) Approximate() float64 {
	const least, most = 1e-30, 1e30
	if !v.IsNumeric() {
		return math.NaN()
	}
	if f := v.float(); v.isZero() || least < math.Abs(f) && math.Abs(f) < most {
		return f
	}
	return math.NaN()
}
