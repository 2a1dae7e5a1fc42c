export const UNREACHABLE =
  'The hushcut server does not answer. Start it again with “hushcut ui”, and open the address that it prints.';

const KEY = new URLSearchParams(location.search).get('key');

/** The address of a route, with the key that the page was opened with. */
export function apiUrl(path: string): string {
  return `/api/${path}${KEY ? `${path.includes('?') ? '&' : '?'}key=${encodeURIComponent(KEY)}` : ''}`;
}

/** Calls the server. Rejects with a message that can be shown as it is. */
export async function request(path: string, init?: RequestInit): Promise<Response> {
  const response = await fetch(apiUrl(path), init).catch(() => {
    throw new Error(UNREACHABLE);
  });
  if (response.ok) return response;
  const { error } = await response.json().catch(() => ({}));
  throw new Error(error ?? `The server answered with status ${response.status}. Try again.`);
}

export async function requestJson<T>(path: string, init?: RequestInit): Promise<T> {
  return (await request(path, init)).json();
}

export function post(path: string, body: object): Promise<Response> {
  return request(path, { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) });
}
