import XmlBuilder from 'fast-xml-builder';

/**
 * A key that starts with `@` is an attribute, `#text` is the text, an array repeats, and undefined is left out.
 * `#children` lists elements of several names in order, as in `[{ entry }, { blank }, { entry }]`.
 */
export type XmlElement = Readonly<Record<string, unknown>>;

/** XML 1.0 has no way to write these, not even as references. */
const FORBIDDEN = /[^\t\n\r\u0020-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;

export const toXmlCharacters = (text: string): string => text.replace(FORBIDDEN, '\ufffd');

const isAttribute = ([key]: [string, unknown]): boolean => key.startsWith('@');

/** The content of an element in the builder's ordered form. */
function toNodes(element: XmlElement): object[] {
  return Object.entries(element).flatMap((entry): object[] => {
    const [name, value] = entry;
    if (value === undefined || isAttribute(entry)) return [];
    if (name === '#text') return [{ '#text': value }];
    if (name === '#children') return (value as XmlElement[]).flatMap(toNodes);
    return [value].flat().map((item) => {
      const child = typeof item === 'object' ? (item as XmlElement) : { '#text': `${item}` };
      const attributes = Object.entries(child).filter((field) => isAttribute(field) && field[1] !== undefined);
      return { [name]: toNodes(child), ':@': Object.fromEntries(attributes) };
    });
  });
}

export function writeXml(root: XmlElement, doctype?: string): string {
  const builder = new XmlBuilder({
    ignoreAttributes: false,
    attributeNamePrefix: '@',
    suppressBooleanAttributes: false,
    suppressEmptyNode: true,
    preserveOrder: true,
    format: true,
  });
  const prolog = `<?xml version="1.0" encoding="UTF-8"?>\n${doctype ? `<!DOCTYPE ${doctype}>\n` : ''}`;
  return `${prolog}${toXmlCharacters(builder.build(toNodes(root))).trim()}\n`;
}
