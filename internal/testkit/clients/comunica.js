// Prints the first column of a query's answer: comunica.js SOURCE QUERY
import { QueryEngine } from '@comunica/query-sparql';

const [source, query] = process.argv.slice(2);
const rows = await new QueryEngine().queryBindings(query, { sources: [source] });
for (const row of await rows.toArray()) {
  console.log([...row.values()][0].value);
}
