import type { Guess } from '../../column/index.js';
import { GraphArError } from '../../errors.js';
import {
  type AttributeValue,
  type ElementCollector,
  elementWithId,
  type GraphElement,
} from '../shared/graph-file/collector.js';
import {
  type DeclaredAttribute,
  declaredType,
  setDeclared,
  setDefaults,
} from '../shared/graph-file/declared.js';
import { EDGE_TYPE } from '../shared/graph-file/stated-schema.js';
import { OWN_ID, SOURCE, TARGET } from '../shared/graph-file/text-rows.js';
import { parseXml, requireAttribute, type XmlAttributes, type XmlHandler } from '../shared/xml.js';

type Domain = 'node' | 'edge';

interface OpenElement {
  readonly domain: Domain;
  readonly element: GraphElement;
  /** What GEXF itself defines. It is set last, so that a user's attribute keeps its name. */
  readonly own: Map<string, AttributeValue>;
  readonly parents: string[];
}

const TIMES = ['start', 'end', 'startopen', 'endopen', 'timestamp', 'timestamps', 'intervals'];
/** The XML attributes that become properties, by element. A `value` is named after its element. */
const KEPT = new Map<string, Readonly<Record<string, Guess>>>([
  ['node', { label: 'string' }],
  ['edge', { label: 'string', weight: 'double' }],
  ['position', { x: 'double', y: 'double', z: 'double' }],
  ['color', { r: 'int32', g: 'int32', b: 'int32', a: 'double', alpha: 'double', hex: 'string' }],
  ['size', { value: 'double' }],
  ['thickness', { value: 'double' }],
  ['shape', { value: 'string', uri: 'string' }],
]);
const TIME_TYPES = new Map<string, Guess>([
  ['integer', 'int64'],
  ['long', 'int64'],
  ['double', 'double'],
  ['date', 'date'],
]);
const LIST_ITEM = /\s*(?:"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'|([^,]*))\s*(?:,|$)/gsy;

export async function readGexf(elements: ElementCollector): Promise<void> {
  // Gephi leaves out a weight of 1, which is the format's default.
  elements.impliedOnEdges.set('weight', '1');
  for await (const bytes of parseXml(elements.text(), new GexfHandler(elements)))
    await elements.advance(bytes);
}

class GexfHandler implements XmlHandler {
  readonly #declared = {
    node: new Map<string, DeclaredAttribute>(),
    edge: new Map<string, DeclaredAttribute>(),
  };
  readonly #defaults: Record<Domain, DeclaredAttribute[]> = { node: [], edge: [] };
  readonly #open: OpenElement[] = [];
  #domain: Domain = 'node';
  #lastDeclared?: DeclaredAttribute;
  #timeType: Guess = 'string';

  constructor(private readonly elements: ElementCollector) {}

  open(name: string, attributes: XmlAttributes, line: number): void {
    if (name === 'node' || name === 'edge') this.#openElement(name, attributes, line);
    const open = this.#open.at(-1);
    if (open) this.#openWithin(open, name, attributes);
    else if (name === 'attributes') this.#domain = attributes.class === 'edge' ? 'edge' : 'node';
    else if (name === 'attribute') {
      const id = requireAttribute(name, attributes, 'id');
      const [, list, type] = /^(list)?(.*)/is.exec(attributes.type ?? '') ?? [];
      this.#lastDeclared = { name: attributes.title ?? id, type: declaredType(type, list !== undefined) };
      this.#declared[this.#domain].set(id, this.#lastDeclared);
    } else if (name === 'graph') {
      this.elements.directed = attributes.defaultedgetype === 'directed';
      this.#timeType = TIME_TYPES.get(attributes.timeformat ?? '') ?? 'string';
      if (attributes.name) this.elements.setOnGraph('name', attributes.name);
    }
  }

  close(name: string, text: string): void {
    if (name === 'node' || name === 'edge') this.#closeElement(this.#open.pop() as OpenElement);
    else if (name === 'description' || name === 'keywords') this.elements.setOnGraph(name, text);
    else if (name === 'default' && this.#lastDeclared) {
      this.#lastDeclared.default = valueText(this.#lastDeclared, text);
      this.#defaults[this.#domain].push(this.#lastDeclared);
    }
  }

  #openElement(domain: Domain, attributes: XmlAttributes, line: number): void {
    const { id, pid, type, kind } = attributes;
    const element = elementWithId(line, domain === 'node' ? requireAttribute(domain, attributes, 'id') : id);
    const own = new Map<string, AttributeValue>();
    if (domain === 'edge') {
      element.directed = type === undefined ? undefined : type === 'directed';
      element.set(SOURCE, requireAttribute(domain, attributes, 'source'), 'string');
      element.set(TARGET, requireAttribute(domain, attributes, 'target'), 'string');
      if (kind !== undefined) own.set(EDGE_TYPE, { text: kind, type: 'string' });
    } else {
      const parent = pid ?? this.#open.at(-1)?.element.values.get(OWN_ID)?.text;
      if (parent !== undefined) own.set('parent', { text: parent, type: 'string' });
    }
    this.#open.push({ domain, element, own, parents: [] });
  }

  #openWithin({ domain, element, own, parents }: OpenElement, name: string, attributes: XmlAttributes): void {
    const hasSpan = name === 'spell' && TIMES.some((time) => own.has(time));
    for (const time of TIMES) {
      const text = attributes[time];
      if (text === undefined) continue;
      // One span of an element's life fits in two properties.
      if ((name !== domain && name !== 'spell') || hasSpan) {
        const what = name === 'spell' ? 'several spells' : 'a dynamic attribute';
        throw new GraphArError(
          'UNSUPPORTED',
          `an archive cannot hold ${what}; export the graph at one time, as static`,
        );
      }
      own.set(time, { text, type: text.startsWith('<') ? 'string' : this.#timeType });
    }
    if (name === 'attvalue') {
      const id = attributes.id ?? requireAttribute(name, attributes, 'for');
      const declared = this.#declared[domain].get(id) ?? { name: id, type: 'string' };
      setDeclared(element, declared, valueText(declared, requireAttribute(name, attributes, 'value')));
    } else if (name === 'parent') parents.push(requireAttribute(name, attributes, 'for'));
    for (const [attribute, type] of Object.entries(KEPT.get(name) ?? {})) {
      const text = attributes[attribute];
      if (text !== undefined) own.set(attribute === 'value' ? name : attribute, { text, type });
    }
  }

  #closeElement({ domain, element, own, parents }: OpenElement): void {
    setDefaults(element, this.#defaults[domain]);
    for (const [name, { text, type }] of own) element.setBeside(name, text, type);
    if (parents.length > 0) element.setBeside('parents', JSON.stringify(parents), 'list<string>');
    if (domain === 'node') this.elements.addVertex(element);
    else this.elements.addEdge(element);
  }
}

/** A list as JSON. Version 1.3 writes `[a, "b,c"]`, and earlier ones `a|b`. */
function valueText({ type }: DeclaredAttribute, text: string): string {
  if (!type.startsWith('list<')) return text;
  const inner = text === '<empty>' ? '' : /^\s*\[(.*)\]\s*$/s.exec(text)?.[1];
  if (inner === undefined) return JSON.stringify(text === '' ? [] : text.split('|'));
  const items = [...inner.matchAll(LIST_ITEM)].filter(({ index }) => index < inner.length);
  return JSON.stringify(
    items.map(([, double, single, bare]) => {
      if (bare === undefined) return (double ?? single).replace(/\\(["'\\])/g, '$1');
      return bare.trim() === 'null' ? null : bare.trim();
    }),
  );
}
