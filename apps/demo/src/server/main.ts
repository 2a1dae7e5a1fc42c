import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import { startServer } from './server.js';

function readPort(): number {
  const text = parseArgs({ options: { port: { type: 'string' } } }).values.port ?? (process.env.PORT || '4173');
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new Error(`the port must be a number from 0 to 65535, not "${text}".`);
}

try {
  const server = await startServer({
    port: readPort(),
    pageFolder: fileURLToPath(new URL('../page', import.meta.url)),
  });
  // Not `once`: Ctrl+C arrives twice, from the terminal and from npm.
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'])
    process.on(signal, () => server.close().then(() => process.exit()));
  console.log(
    `hushcut is ready at ${server.url}\nPress Ctrl+C to stop. Download your results first: they are then deleted.`,
  );
} catch (error) {
  const { code, message } = error as NodeJS.ErrnoException;
  const next = 'Choose a port with `npm run demo -- --port 8080`, or 0 for any free one.';
  console.error(`hushcut: ${code === 'EADDRINUSE' ? 'that port is in use.' : message}\n${next}`);
  process.exitCode = 1;
}
