package plan

import (
	"cmp"
	"context"
	"maps"
	"math"
	"math/bits"
	"slices"

	"ldserver/internal/ordered"
	"ldserver/sparqlish/internal/algebra"
)

// Options say how to plan.
type Options struct {
	// Literal follows the algebra as it is written, joining whole results. It
	// is slow, and is what the optimiser is tested against.
	Literal bool
	// Union says that the default graph is the union of all graphs.
	Union bool
}

// New plans a query for the data in an index.
func New(ctx context.Context, q *algebra.Query, index ordered.Index, options Options) (*Plan, error) {
	p := &planner{Options: options, ctx: ctx, width: len(q.Names), names: q.Names, statistics: statistics{index: index, of: map[*algebra.Pattern]*profile{}}}
	steps := p.alone(nil, q.Root).steps
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return &Plan{Query: q, Steps: steps, Width: p.width}, p.err
}

type planner struct {
	Options
	statistics
	ctx   context.Context
	width int
	names []string
}

func (p *planner) newVar() algebra.Var {
	p.width++
	return algebra.Var(p.width - 1)
}

// A flow is what is known of the rows at some point.
type flow struct {
	certain, possible algebra.Vars
	rows              float64
	distinct          map[algebra.Var]float64
	sortedBy          algebra.Var
}

func (f flow) clone() flow {
	if f.distinct = maps.Clone(f.distinct); f.distinct == nil {
		f.distinct = map[algebra.Var]float64{}
	}
	return f
}

// A builder builds one pipeline.
type builder struct {
	*planner
	flow
	steps   Pipeline
	pending []*condition

	// seed is the variables that an enclosing EXISTS or GRAPH has fixed. They
	// count as constants, and every pipeline inside begins with them.
	seed algebra.Vars
	// fresh says that the only row so far is the seed.
	fresh bool
}

// alone plans a node that takes only the seed.
func (p *planner) alone(seed algebra.Vars, n algebra.Node) *builder {
	b := &builder{planner: p, flow: flow{possible: seed, rows: 1}.clone(), seed: seed, fresh: true}
	b.node(n)
	return b
}

// branch begins a pipeline that takes b's rows.
func (b *builder) branch() *builder {
	return &builder{planner: b.planner, flow: b.clone(), seed: b.seed}
}

// add adds a step, and then any filter that it makes possible.
func (b *builder) add(op Op, rows float64) {
	b.steps, b.rows, b.fresh = append(b.steps, &Step{op, rows}), rows, false
	b.applyReady(false)
}

func (b *builder) bind(scope *algebra.Scope) {
	b.certain, b.possible = b.certain.Union(scope.Certain), b.possible.Union(scope.Possible)
}

// canFollow reports whether n gives the right answer when it is run on b's rows.
func (b *builder) canFollow(n algebra.Node) bool {
	if b.fresh {
		return true
	}
	switch n.(type) {
	case *algebra.Select, *algebra.Group, *algebra.EachGraph, *algebra.Table:
		return false
	default:
		return !b.Literal && n.Scope().Sensitive.Intersect(b.possible).Within(b.seed)
	}
}

// node joins n to the rows so far.
func (b *builder) node(n algebra.Node) {
	if b.ctx.Err() != nil {
		return
	}
	if !b.canFollow(n) {
		b.hashJoin(n, false)
		return
	}
	switch n := n.(type) {
	case *algebra.Pattern:
		b.join([]algebra.Node{n})
	case *algebra.Join:
		b.join(n.Nodes)
	case *algebra.Union:
		b.union(n)
	case *algebra.LeftJoin:
		b.optional(n)
	case *algebra.Minus:
		b.minus(n)
	case *algebra.Filter:
		b.filtered(n.Node, n.Conditions, n.Node.Scope().Possible)
	case *algebra.Extend:
		b.node(n.Node)
		value := b.withExistsMarked(n.Expr)
		b.bind(n.Scope())
		b.add(Bind{n.Var, value}, b.rows)
	case *algebra.Table:
		b.bind(n.Scope())
		b.add(Values{n}, float64(len(n.Rows)))
	case *algebra.EachGraph:
		inner := b.alone(b.seed.With(n.Var), n.Node)
		b.bind(n.Scope())
		b.certain, b.possible = b.certain.With(n.Var), b.possible.With(n.Var)
		b.add(EachGraph{n.Name, n.Var, inner.steps}, inner.rows)
	case *algebra.Service:
		b.add(Service{n.Name}, 0)
	case *algebra.Group:
		b.sealed(n, func() { b.group(n) })
	case *algebra.Select:
		b.sealed(n, func() { b.modifiers(n) })
	}
}

func (b *builder) hashJoin(n algebra.Node, minus bool) {
	right, scope := b.alone(b.seed, n), n.Scope()
	j := Join{Steps: right.steps, Keys: scope.Certain.Intersect(b.certain).Without(b.seed).List(), Vars: scope.Possible.List(), Minus: minus}
	rows := b.rows / 2
	if !minus {
		if b.bind(scope); len(j.Keys) == 0 {
			rows = b.rows * right.rows
		} else {
			rows = max(b.rows, right.rows)
		}
	}
	b.add(j, rows)
}

func (b *builder) union(n *algebra.Union) {
	var u Union
	rows := 0.0
	for _, member := range n.Nodes {
		branch := b.branch()
		branch.node(member)
		u.Branches, rows = append(u.Branches, branch.steps), rows+branch.rows
	}
	b.bind(n.Scope())
	b.sortedBy = 0
	b.add(u, rows)
}

func (b *builder) optional(n *algebra.LeftJoin) {
	b.node(n.Left)
	right := b.branch()
	right.filtered(n.Right, n.Conditions, n.Scope().Possible)
	b.bind(n.Scope())
	b.sortedBy = 0
	b.add(Optional{right.steps, b.newVar()}, max(b.rows, right.rows))
}

func (b *builder) minus(n *algebra.Minus) {
	b.node(n.Left)
	// Where both sides always bind what they share, MINUS is NOT EXISTS, which can probe.
	right := n.Right.Scope()
	shared := right.Mentioned.Intersect(b.possible).Without(b.seed)
	if !b.Literal && isBasic(n.Right) && !shared.Empty() && shared.Within(b.certain) {
		exists := &algebra.Expr{Op: "EXISTS", Pattern: n.Right, Vars: right.Mentioned}
		b.apply(&algebra.Expr{Op: "!", Args: []*algebra.Expr{exists}, Vars: right.Mentioned})
		return
	}
	b.hashJoin(n.Right, true)
}

// isBasic reports whether n is only triple patterns.
func isBasic(n algebra.Node) bool {
	if j, ok := n.(*algebra.Join); ok {
		return !slices.ContainsFunc(j.Nodes, func(n algebra.Node) bool { return !isBasic(n) })
	}
	p, ok := n.(*algebra.Pattern)
	return ok && p.Path == nil
}

// sealed plans a node that outer filters must not enter, and that hides its variables.
func (b *builder) sealed(n algebra.Node, plan func()) {
	pending := b.pending
	b.pending = nil
	plan()
	b.pending, b.certain, b.possible, b.sortedBy = pending, n.Scope().Certain, n.Scope().Possible.Union(b.seed), 0
	b.fresh = b.fresh && len(b.steps) == 0
	b.applyReady(false)
}

func (b *builder) group(n *algebra.Group) {
	if tally, ok := b.tally(n); ok {
		b.add(tally, b.distinctAt(tally.Pattern, tally.Key))
		return
	}
	b.node(n.Node)
	groups := 1.0
	for _, key := range n.Keys {
		groups *= cmp.Or(b.distinct[key], math.Sqrt(b.rows))
	}
	b.add(Group{n}, max(min(groups, b.rows), 1))
}

// tally recognises a count of one pattern's triples, whole or by one of its terms.
func (b *builder) tally(n *algebra.Group) (Tally, bool) {
	p, ok := n.Node.(*algebra.Pattern)
	if b.Literal || !b.Union || !ok || p.Path != nil || len(n.Keys) > 1 || p.Terms[ordered.Graph] != (algebra.Term{}) || !b.seed.Empty() {
		return Tally{}, false
	}
	t, known := Tally{n, p, -1}, constants(p)
	for position, term := range p.Terms[:ordered.Graph] {
		if len(n.Keys) == 1 && term.Var == n.Keys[0] {
			t.Key = position
		}
	}
	order, prefix := ordered.OrderFor(known, t.Key, false)
	counted := func(a algebra.Aggregate) bool {
		return a.Op == "COUNT" && !a.Distinct && (a.Star || p.Scope().Certain.Has(a.Of[0]))
	}
	return t, prefix == bits.OnesCount8(uint8(known)) && prefix+len(p.Scope().Certain.List()) == ordered.Graph &&
		(len(n.Keys) == 0 || order.Positions()[prefix] == t.Key) &&
		!slices.ContainsFunc(n.Aggregates, func(a algebra.Aggregate) bool { return !counted(a) })
}

func (b *builder) modifiers(n *algebra.Select) {
	b.node(n.Node)
	projected := algebra.Vars{}.With(n.Vars...)
	// DISTINCT can go first if it keeps the keys, and then the sort can keep only its top.
	early := n.Distinct && !b.Literal && !slices.ContainsFunc(n.Order, func(o algebra.Ordering) bool { return !projected.Has(o.Var) })
	if early {
		b.add(Distinct{n.Vars}, b.rows)
	}
	if len(n.Order) > 0 {
		sort := Sort{Keys: n.Order, Top: -1}
		if n.Limit >= 0 && !b.Literal && n.Distinct == early {
			sort.Top, b.rows = n.Offset+n.Limit, min(b.rows, float64(n.Offset+n.Limit))
			sort.Late = b.takeLateKeys(n.Order)
		}
		b.add(sort, b.rows)
	}
	if n.Distinct && !early {
		b.add(Distinct{n.Vars}, b.rows)
	}
	if n.Offset > 0 || n.Limit >= 0 {
		rows := max(b.rows-float64(n.Offset), 0)
		if n.Limit >= 0 {
			rows = min(rows, float64(n.Limit))
		}
		b.add(Slice{n.Offset, n.Limit}, rows)
	}
}

// takeLateKeys takes back the last steps, if all that they do is compute keys after the first.
func (b *builder) takeLateKeys(keys []algebra.Ordering) (late []Bind) {
	for ; len(b.steps) > 0; b.steps = b.steps[:len(b.steps)-1] {
		bind, ok := b.steps[len(b.steps)-1].Op.(Bind)
		if !ok || b.seed.Has(bind.Var) || slices.IndexFunc(keys, func(o algebra.Ordering) bool { return o.Var == bind.Var }) < 1 || !b.isHidden(bind.Var) {
			break
		}
		late = slices.Insert(late, 0, bind)
	}
	return late
}

// isHidden reports whether a variable is one that the translation made, and that so only one step binds.
func (p *planner) isHidden(v algebra.Var) bool { return p.names[v] == "" }
