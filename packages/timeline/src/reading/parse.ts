import type { CutList } from '../cut-list.js';
import { decodeText } from './encoding.js';
import { ReadError } from './error.js';
import { parseJson } from './json.js';
import { parseTable } from './table.js';

const MAX_MIB = 8;

/**
 * Reads a cut list from JSON, CSV or Audacity labels, told apart by their content. Bytes may be in UTF-8, UTF-16 or a
 * legacy code page. Throws a `ReadError` for what is wrong or ambiguous, and for more than 8 MiB. `onWarning` hears of
 * what was ignored or may have been meant otherwise.
 */
export function parseCutList(
  content: Uint8Array | string,
  { onWarning }: { readonly onWarning?: (text: string) => void } = {},
): CutList {
  if (content.length > MAX_MIB * 2 ** 20) {
    const message = `this is larger than ${MAX_MIB} MiB, the limit for a cut list.\nCheck that it is the right file.`;
    throw new ReadError('LIMIT_EXCEEDED', message);
  }
  const text = (typeof content === 'string' ? content : decodeText(content))
    .replaceAll('\uFEFF', '')
    // DOS programs end a file with Ctrl-Z.
    .replaceAll('\x1a', '')
    .replace(/\r\n?/g, '\n')
    // Pasted from Markdown.
    .replace(/^```\w*$/gm, '');
  if (text.includes('\0')) {
    throw new ReadError('CUT_LIST_INVALID', 'this is not text.\nSave the list as JSON, CSV or labels, in UTF-8.');
  }
  const warn = (warning: string): void => onWarning?.(warning);
  return /^\s*(\{|\[\s*[[\]{\d])|"keep"\s*:/.test(text) ? parseJson(text, warn) : parseTable(text, warn);
}
