package eprints_test

import (
	"strings"
	"testing"

	"ldserver/internal/format/eprints"
	"ldserver/internal/format/syntax"
	"ldserver/internal/rdf"
	"ldserver/internal/testkit"
)

const export = `<eprints xmlns="http://eprints.org/ep2/data/2.0">
<eprint id="https://e.example/id/eprint/1"><eprint_status>archive</eprint_status><type>article</type><title>Tides &lt;i>and&lt;/i> more</title>
  <userid>PRIVATE</userid><suggestions>PRIVATE</suggestions><contact_email>PRIVATE@e.example</contact_email>
  <creators><item><name><family>B</family></name><id>PRIVATE@e.example</id><orcid>0000-0001-0000-000x</orcid></item><item><name><family>A</family></name></item></creators>
  <id_number>doi:10.5555/Tides</id_number><refereed>TRUE</refereed><date>2020-02</date><funders><item>A Fund</item></funders>
  <publication>J &amp; K</publication><volume>3</volume><number>2</number><pagerange>1-9</pagerange>
  <documents>
    <document id="https://e.example/id/document/1"><content>accepted</content><format>text</format><mime_type>application/pdf</mime_type><security>staffonly</security>
      <date_embargo>2031-01-01</date_embargo><license>cc_by_nc_4</license><main>a b.pdf</main>
      <files><file><filename>x.png</filename><url>https://e.example/1/x.png</url></file><file><filename>a b.pdf</filename><url>https://e.example/1/a b.pdf</url><data>PRIVATE</data></file></files></document>
    <document id="https://e.example/id/document/PRIVATE"><relation><item><type>http://eprints.org/relation/isVolatileVersionOf</type></item></relation></document>
  </documents></eprint>
<eprint id="https://e.example/id/eprint/PRIVATE"><eprint_status>buffer</eprint_status><title>PRIVATE</title></eprint>
<eprint><eprint_status>archive</eprint_status><metadata_visibility>hide</metadata_visibility><title>PRIVATE</title></eprint>
</eprints>`

func TestMappingAndPrivacy(t *testing.T) {
	var got []rdf.Statement
	var notes []string
	options := syntax.Options{Note: func(n syntax.Note) { notes = append(notes, n.Message) }}
	testkit.Check(t, eprints.Read(t.Context(), strings.NewReader(export), options, testkit.Collect(&got)))
	testkit.CheckSame(t, got, testkit.Parse(t, `
		<https://e.example/id/eprint/1> dc:type entityType:ScholarlyWork ; dc:title "Tides and more" ; dc:identifier "https://e.example/id/eprint/1"^^dcterms:URI ;
			dc:creator <https://orcid.org/0000-0001-0000-000X>, _:a ; bibo:authorList (<https://orcid.org/0000-0001-0000-000X> _:a) ;
			marcrel:FND [ dc:type entityType:Organization ; foaf:name "A Fund" ] ; eprint:isExpressedAs <https://doi.org/10.5555/Tides>, _:accepted .
		<https://orcid.org/0000-0001-0000-000X> dc:type entityType:Person ; foaf:family_name "B" .
		_:a dc:type entityType:Person ; foaf:family_name "A" .
		<https://doi.org/10.5555/Tides> dc:type entityType:Expression, eprintType:JournalArticle ; dc:identifier "https://doi.org/10.5555/Tides"^^dcterms:URI ;
			dcterms:available "2020-02"^^dcterms:W3CDTF ; eprint:status eprintStatus:PeerReviewed ; dcterms:hasVersion _:accepted ;
			dcterms:bibliographicCitation "J & K 3(2), 1-9",
				"ctx_ver=Z39.88-2004&rft.issue=2&rft.jtitle=J+%26+K&rft.pages=1-9&rft.volume=3&rft_val_fmt=info%3Aofi%2Ffmt%3Akev%3Amtx%3Ajournal"^^<info:ofi/fmt:kev:mtx:ctx> .
		_:accepted dc:type entityType:Expression, eprintType:JournalArticle ; dc:identifier "https://e.example/id/document/1"^^dcterms:URI ; eprint:version "accepted" ;
			eprint:status eprintStatus:PeerReviewed ; eprint:isManifestedAs <https://e.example/id/document/1> .
		<https://e.example/id/document/1> dc:type entityType:Manifestation ; dc:format "application/pdf"^^dcterms:IMT ; eprint:isAvailableAs <https://e.example/1/a%20b.pdf> .
		<https://e.example/1/a%20b.pdf> dc:type entityType:Copy ; dcterms:accessRights accessRights:ClosedAccess ; dcterms:available "2031-01-01"^^dcterms:W3CDTF ;
			dcterms:license <https://creativecommons.org/licenses/by-nc/4.0/> .`))
	if len(notes) != 3 || !strings.HasSuffix(notes[2], "left out: contact_email, creators/id, suggestions, userid") {
		t.Errorf("got the notes %q", notes)
	}
}
