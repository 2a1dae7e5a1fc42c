const WINDOWS_PATH = /^([a-z]:[\\/]|\\\\)/i;

/** Without the `\\?\` that Windows puts before a long path. */
export const plainPath = (path: string): string => path.replace(/^\\\\\?\\UNC\\/i, '\\\\').replace(/^\\\\\?\\/, '');

/** The path may be another machine's, so its look decides. Elsewhere than Windows, a backslash is part of a name. */
function withSlashes(path: string): string {
  return WINDOWS_PATH.test(path) ? plainPath(path).replaceAll('\\', '/') : path.replace(/^\/+/, '/');
}

/** The last part of a path, on one line. */
export function fileName(path: string): string {
  return (withSlashes(path).split('/').at(-1) ?? '').replace(/[\p{Cc}\u2028\u2029]/gu, ' ');
}

/** Resolve does not relink a URL that holds `&apos;`, so the marks that `encodeURIComponent` leaves go too. */
function encodeSegment(name: string): string {
  return encodeURIComponent(name).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}

/** A `file:` URL, or a relative reference for a relative path. */
export function fileUrl(path: string, localHost = ''): string {
  const slashed = withSlashes(path).replace(/\p{Cs}/gu, '\ufffd');
  const encoded = slashed.split('/').map(encodeSegment).join('/');
  if (slashed.startsWith('//')) return `file:${encoded}`;
  if (slashed.startsWith('/')) return `file://${localHost}${encoded}`;
  return WINDOWS_PATH.test(slashed) ? `file://${localHost}/${encoded.replace('%3A', ':')}` : encoded;
}
