import { parse, type TNode } from 'txml/txml';

const isElement = (node: TNode | string): node is TNode => typeof node !== 'string';

/** The document's root element, if it is XML and has that name. */
export function rootElement(document: Buffer, name: string): TNode | undefined {
  try {
    return parse(document.toString(), { decodeEntities: true, keepWhitespace: true, selfClosingTags: [] })
      .filter(isElement)
      .find(({ tagName }) => tagName === name);
  } catch {
    return undefined;
  }
}

export const childElements = (parent: TNode, name: string): TNode[] =>
  parent.children.filter(isElement).filter(({ tagName }) => tagName === name);

export const childText = (parent: TNode | undefined, name: string): string | undefined =>
  parent && childElements(parent, name)[0]?.children.join('');
