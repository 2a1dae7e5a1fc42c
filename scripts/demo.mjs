// `hushcut ui`, which here also heeds PORT, and opens a browser only for a file.
import { parseArgs } from 'node:util';

const { positionals } = parseArgs({ options: { port: { type: 'string' } }, strict: false });
const port = process.env.PORT ? ['--port', process.env.PORT] : [];
process.argv.splice(2, 0, 'ui', ...port, ...(positionals.length > 0 ? [] : ['--no-open']));
await import('./start.mjs');
