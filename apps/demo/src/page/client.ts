export const UNREACHABLE = 'The hushcut server does not answer. Start it again with “npm run demo”, then reload.';

/** Calls the server. Rejects with a message that can be shown as it is. */
export async function request(path: string, init?: RequestInit): Promise<Response> {
  const response = await fetch(`/api/${path}`, init).catch(() => {
    throw new Error(UNREACHABLE);
  });
  if (response.ok) return response;
  const { error } = await response.json().catch(() => ({}));
  throw new Error(error ?? `The server answered with status ${response.status}. Try again.`);
}

export function post(path: string, body: object): Promise<Response> {
  return request(path, { method: 'POST', headers: { 'Content-Type': 'application/json' }, body: JSON.stringify(body) });
}
