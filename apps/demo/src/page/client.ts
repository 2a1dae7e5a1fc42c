export const UNREACHABLE =
  'The hushcut server does not answer. Start it again with “hushcut ui”, and open the address that it prints.';

const KEY = new URLSearchParams(location.search).get('key');

/** The address of a route, with the key that the page was opened with. */
export function apiUrl(path: string): string {
  return `/api/${path}${KEY ? `${path.includes('?') ? '&' : '?'}key=${encodeURIComponent(KEY)}` : ''}`;
}

/** A write built on a revision that is no longer the stored one. */
export class StaleError extends Error {}

/** Calls the server. Rejects with a message that can be shown as it is. */
export async function request(path: string, init?: RequestInit): Promise<Response> {
  const response = await fetch(apiUrl(path), init).catch(() => {
    throw new Error(UNREACHABLE);
  });
  if (response.ok) return response;
  const { error } = await response.json().catch(() => ({}));
  const message = error ?? `The server answered with status ${response.status}. Try again.`;
  throw response.status === 412 ? new StaleError(message) : new Error(message);
}

/** What the server stores under a route. A write builds on the revision that was last read or written. */
export class Revised<Content> {
  /** Absent where nothing is stored. */
  revision: string | undefined;

  constructor(readonly path: string) {}

  /** Gives what is stored afterwards, where the answer tells. */
  async request(init?: RequestInit, route = ''): Promise<Content> {
    const headers = init?.method && this.revision ? { 'If-Match': this.revision } : undefined;
    const response = await request(this.path + route, { ...init, headers });
    const content = response.status === 204 ? undefined : await response.json();
    this.revision = response.headers.get('ETag') ?? undefined;
    return content;
  }
}

export async function requestJson<T>(path: string, init?: RequestInit): Promise<T> {
  return (await request(path, init)).json();
}

export function post(path: string, body: object, signal?: AbortSignal): Promise<Response> {
  const headers = { 'Content-Type': 'application/json' };
  return request(path, { method: 'POST', headers, body: JSON.stringify(body), signal });
}

export function download(content: Blob, name: string): void {
  const link = document.createElement('a');
  link.download = name;
  link.href = URL.createObjectURL(content);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
