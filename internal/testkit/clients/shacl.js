// Reads [{shapes, data}] in N-Triples from standard input, and prints each
// pair's results as lines of "focus shape severity".
import { readFileSync } from 'node:fs'
import datasets from '@rdfjs/dataset'
import { Parser } from 'n3'
import Validator from 'rdf-validate-shacl'

const parse = (text) => datasets.dataset(new Parser().parse(text))
const validators = new Map()
const answers = []
for (const { shapes, data } of JSON.parse(readFileSync(0, 'utf8'))) {
  if (!validators.has(shapes)) validators.set(shapes, parse(readFileSync(shapes, 'utf8')))
  const report = await new Validator(validators.get(shapes)).validate(parse(data))
  answers.push(report.results.map((r) => `${r.focusNode.value} ${r.sourceShape.value} ${r.severity.value}`))
}
console.log(JSON.stringify(answers))
