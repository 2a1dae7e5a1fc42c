import { randomBytes } from 'node:crypto';
import open from 'open';
import type { Named } from './named.js';
import { type ServerOptions, startServer } from './server.js';

const USUAL_PORT = 4173;

export interface LaunchOptions extends Pick<ServerOptions, 'pageFolder' | 'examplePath' | keyof Named> {
  /** Default: the usual one, or any free one if that is taken. */
  readonly port?: number;
  readonly opensBrowser: boolean;
}

export interface Launched {
  readonly address: string;
  /** What to tell the user besides. */
  readonly advice: string;
  close(): Promise<void>;
}

const isTaken = (error: unknown): boolean => (error as NodeJS.ErrnoException).code === 'EADDRINUSE';

/** Starts the server for a person at this machine. */
export async function launch({ port, opensBrowser, ...rest }: LaunchOptions): Promise<Launched> {
  const options = { ...rest, key: randomBytes(16).toString('hex') };
  const { address, close } = await startServer({ ...options, port: port ?? USUAL_PORT }).catch((cause: unknown) => {
    if (!isTaken(cause)) throw cause;
    if (port === undefined) return startServer({ ...options, port: 0 });
    throw new Error(`port ${port} is in use.\nChoose another with --port, or 0 for any free one.`, { cause });
  });
  // Where there is no browser, the printed address serves.
  if (opensBrowser) open(address).catch(() => {});
  return { address, close, advice: 'Press Ctrl+C to stop. Uploads, and the results made from them, are then deleted.' };
}
