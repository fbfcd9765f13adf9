// Package token issues and checks the tokens of contributing organisations.
// Only a token's hash is kept, and never in the graph.
package token

import (
	"context"
	"crypto/rand"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/hex"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/cayleygraph/quad"

	"ldserver/internal/rdf"
)

// ErrUnknown is returned for an ID that no token has.
var ErrUnknown = errors.New("there is no such token")

// A Token is what is kept of an issued token.
type Token struct {
	Hash        string    `json:"sha256"`
	Contributor quad.IRI  `json:"contributor"`
	Issued      time.Time `json:"issued"`
}

const idLength = 12

// ID names the token in lists. It gives nothing away.
func (t Token) ID() string { return t.Hash[:min(idLength, len(t.Hash))] }

// IsWellFormed reports whether t has a hash and a contributor.
func (t Token) IsWellFormed() bool {
	sum, err := hex.DecodeString(t.Hash)
	return err == nil && len(sum) == sha256.Size && t.Contributor != ""
}

// A Keeper holds tokens.
type Keeper interface {
	Put(context.Context, Token) error
	List(context.Context) ([]Token, error)
	Remove(context.Context, Token) error
}

// A secret is random, so a fast hash protects it as well as a slow one would.
func hash(secret string) string {
	sum := sha256.Sum256([]byte(secret))
	return hex.EncodeToString(sum[:])
}

// Equal compares secrets in constant time.
func Equal(a, b string) bool {
	return subtle.ConstantTimeCompare([]byte(hash(a)), []byte(hash(b))) == 1
}

// Issue makes a token for an organisation. The secret cannot be had again.
func Issue(ctx context.Context, k Keeper, contributor quad.IRI) (secret string, t Token, err error) {
	secret = "lds_" + rand.Text()
	t = Token{Hash: hash(secret), Contributor: contributor, Issued: time.Now().UTC().Truncate(time.Second)}
	return secret, t, k.Put(ctx, t)
}

// Revoke removes the token with an ID.
func Revoke(ctx context.Context, k Keeper, id string) error {
	tokens, err := k.List(ctx)
	if err != nil {
		return err
	}
	i := slices.IndexFunc(tokens, func(t Token) bool { return t.ID() == id })
	if i < 0 {
		return fmt.Errorf("%q: %w: take the ID from ldserver token list", rdf.Clip(id), ErrUnknown)
	}
	return k.Remove(ctx, tokens[i])
}

// Holder returns the organisation whose token secret is, or "".
func Holder(tokens []Token, secret string) quad.IRI {
	wanted := hash(secret)
	for _, t := range tokens {
		if t.Hash == wanted {
			return t.Contributor
		}
	}
	return ""
}
