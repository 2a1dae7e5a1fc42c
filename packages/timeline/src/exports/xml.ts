import XmlBuilder from 'fast-xml-builder';

/** A key that starts with `@` is an attribute, `#text` is the text, an array repeats, and undefined is left out. */
export type XmlElement = Readonly<Record<string, unknown>>;

/** XML 1.0 has no way to write these, not even as references. */
const FORBIDDEN = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

export const toXmlCharacters = (text: string): string => text.replace(FORBIDDEN, '\ufffd');

export function writeXml(root: XmlElement, doctype?: string): string {
  const builder = new XmlBuilder({
    ignoreAttributes: false,
    attributeNamePrefix: '@',
    suppressBooleanAttributes: false,
    suppressEmptyNode: true,
    format: true,
  });
  const prolog = `<?xml version="1.0" encoding="UTF-8"?>\n${doctype ? `<!DOCTYPE ${doctype}>\n` : ''}`;
  return prolog + toXmlCharacters(builder.build(root));
}
