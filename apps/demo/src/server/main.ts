import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { launch } from './launch.js';

function readPort(text: string | undefined): number | undefined {
  if (!text) return undefined;
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new Error(`the port must be a number from 0 to 65535, not "${text}".\nGive one such as --port 8080.`);
}

try {
  const options = { port: { type: 'string' }, 'no-open': { type: 'boolean' } } as const;
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  if (positionals.length > 1) throw new Error('the demo opens one file.\nName one, and quote a name that has spaces.');
  // npm runs scripts in the repository's root, and tells where it was called.
  const file = positionals[0] && resolve(process.env.INIT_CWD ?? '', positionals[0]);
  const server = await launch({
    file,
    port: readPort(values.port ?? process.env.PORT),
    pageFolder: fileURLToPath(new URL('../page', import.meta.url)),
    opensBrowser: Boolean(file) && !values['no-open'],
  });
  // Not `once`: Ctrl+C arrives twice, from the terminal and from npm.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
    process.on(signal, () => server.close().then(() => process.exit()));
  console.log(`hushcut is ready at ${server.address}\n${server.advice}`);
} catch (error) {
  console.error(`hushcut: ${(error as Error).message}`);
  process.exitCode = 1;
}
