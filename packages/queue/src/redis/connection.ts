import { once } from 'node:events';
import { HushcutError } from '@hushcut/core';
import { refuse } from '@hushcut/decide/internal';
import { Redis } from 'ioredis';
import pTimeout from 'p-timeout';

export const QUEUE_NAME = 'hushcut';
const CONNECT_SECONDS = 5;
const RECONNECT_MS = 500;

function checkUrl(text: string): void {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  // An @ further on means that a password's / ? or # was not escaped, and that part of it would pass for the host.
  const isPlain = url && /^(\/\d*)?$/.test(url.pathname) && !`${url.search}${url.hash}`.includes('@');
  if (isPlain && url.hostname && /^rediss?:\/\//.test(text) && !/%(?![\da-f]{2})/i.test(text)) return;
  const next = 'Write it as redis://[:PASSWORD@]HOST[:PORT][/DATABASE], percent-encoding the password.';
  refuse(`the Redis URL is not valid.\n${next}`);
}

/** It has no `cause`: ioredis's errors carry the failed command, which may be the one with the password. */
export function unreachable({ options: { host, port, password } }: Redis, reason: string): HushcutError {
  const told = password && reason.includes('unknown command') ? 'it does not know AUTH' : reason.replace(/\.$/, '');
  return new HushcutError(
    'REDIS_UNREACHABLE',
    `cannot use Redis at ${host}:${port}: ${told}.\nCheck that it is running, and the address and password.`,
  );
}

/** Fails within seconds if Redis does not answer now. After that, it reconnects for as long as it takes. */
export async function connect(url: string, signal?: AbortSignal): Promise<{ redis: Redis; close(): void }> {
  checkUrl(url);
  let isOpen = true;
  const redis = new Redis(url, { maxRetriesPerRequest: null, retryStrategy: () => (isOpen ? RECONNECT_MS : null) });
  // This also stops BullMQ's own copies of the connection from reconnecting, which would keep the process alive.
  const close = (): void => {
    isOpen = false;
    redis.disconnect();
  };
  redis.on('error', () => {});
  try {
    const message = `no answer in ${CONNECT_SECONDS} s`;
    await pTimeout(once(redis, 'ready'), { milliseconds: CONNECT_SECONDS * 1000, message, signal });
    return { redis, close };
  } catch (error) {
    close();
    signal?.throwIfAborted();
    const { message, code = 'no connection' } = error as NodeJS.ErrnoException;
    throw unreachable(redis, message || code);
  }
}
