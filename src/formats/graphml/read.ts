import { GraphArError, quote } from '../../errors.js';
import { LABEL } from '../../info/index.js';
import { type ElementCollector, elementWithId, type GraphElement } from '../shared/graph-file/collector.js';
import {
  type DeclaredAttribute,
  declaredType,
  setDeclared,
  setDefaults,
} from '../shared/graph-file/declared.js';
import { EDGE_TYPE, VERTEX_TYPE } from '../shared/graph-file/stated-schema.js';
import { OWN_ID, SOURCE, TARGET } from '../shared/graph-file/text-rows.js';
import { SEPARATOR } from '../shared/joined-lists.js';
import { parseXml, requireAttribute, type XmlAttributes, type XmlHandler } from '../shared/xml.js';

type Domain = 'node' | 'edge';

interface OpenElement {
  readonly domain: Domain;
  readonly element: GraphElement;
  readonly attributes: XmlAttributes;
}

export async function readGraphml(elements: ElementCollector): Promise<void> {
  for await (const bytes of parseXml(elements.text(), new GraphmlHandler(elements)))
    await elements.advance(bytes);
}

class GraphmlHandler implements XmlHandler {
  /** By domain and then id, since APOC and Gephi give a key of nodes and one of edges the same id. */
  readonly #keys = new Map<string, Map<string, DeclaredAttribute>>();
  readonly #defaults: Record<Domain, DeclaredAttribute[]> = { node: [], edge: [] };
  /** The nodes and edges around this place, outermost first. */
  readonly #open: OpenElement[] = [];
  /** Whether the edges of each open graph are directed. */
  readonly #graphs: boolean[] = [];
  #hasGraph = false;
  #lastKey?: { key: DeclaredAttribute; domains: readonly string[] };
  /** The key of the open `<data>`, and how deep the elements within it are. */
  #data?: DeclaredAttribute;
  #depthInData = 0;
  #hasMarkup = false;
  /** yEd has a label within the markup that says how an element is drawn. */
  #drawnLabel?: string;
  #isInLabel = false;

  constructor(private readonly elements: ElementCollector) {}

  open(name: string, attributes: XmlAttributes, line: number, text: string): void {
    if (this.#data) {
      this.#depthInData++;
      this.#noteMarkup(name, text);
    } else if (name === 'data') this.#openData(requireAttribute(name, attributes, 'key'));
    else if (name === 'edge' || name === 'node') this.#openElement(name, attributes, line);
    else if (name === 'key') this.#declare(attributes);
    else if (name === 'graph') this.#openGraph(attributes);
    else if (name === 'port')
      this.#open.push({ domain: 'node', element: elementWithId(line, ''), attributes });
    else if (name === 'hyperedge')
      throw new GraphArError(
        'UNSUPPORTED',
        'an archive cannot hold a hyperedge; make it a node with an edge to each end',
      );
    else if (name === 'locator')
      throw new GraphArError(
        'UNSUPPORTED',
        'a locator names content in another file, which is never fetched',
      );
  }

  close(name: string, text: string): void {
    if (this.#depthInData > 0) {
      this.#depthInData--;
      this.#noteMarkup(undefined, text);
    } else if (this.#data) this.#closeData(this.#data, text);
    else if (name === 'edge' || name === 'node') this.#closeElement(this.#open.pop() as OpenElement);
    else if (name === 'graph') this.#graphs.pop();
    else if (name === 'default') this.#setDefault(text);
    else if (name === 'desc' && text.trim()) this.elements.leaveOut('descriptions');
    else if (name === 'port') {
      this.#open.pop();
      this.elements.leaveOut("the nodes' ports");
    }
  }

  #declare(attributes: XmlAttributes): void {
    const id = requireAttribute('key', attributes, 'id');
    const {
      'attr.name': name = attributes['yfiles.type'] ?? id,
      'attr.list': items,
      for: domain = 'all',
    } = attributes;
    const key = { name, type: declaredType(items ?? attributes['attr.type'], items !== undefined) };
    const domains = domain === 'all' ? ['node', 'edge', 'graph'] : [domain];
    for (const one of [...domains, 'any'])
      this.#keys.set(one, (this.#keys.get(one) ?? new Map()).set(id, key));
    this.#lastKey = { key, domains };
  }

  #setDefault(text: string): void {
    // yEd declares an empty default for each description, and markup for each style.
    if (!this.#lastKey || text.trim() === '') return;
    const { key, domains } = this.#lastKey;
    key.default = text;
    for (const domain of ['node', 'edge'] as const)
      if (domains.includes(domain)) this.#defaults[domain].push(key);
  }

  #openGraph({ edgedefault }: XmlAttributes): void {
    if (this.#graphs.length > 0)
      this.elements.warnOnce(
        'nested graphs are made one, and each inner node names the node around it in "parent"',
      );
    else if (this.#hasGraph)
      throw new GraphArError('UNSUPPORTED', 'this is a second graph; save each in a file of its own');
    this.#hasGraph = true;
    this.#graphs.push(
      edgedefault === undefined ? (this.#graphs.at(-1) ?? true) : edgedefault !== 'undirected',
    );
  }

  #openElement(domain: Domain, attributes: XmlAttributes, line: number): void {
    const element = elementWithId(
      line,
      domain === 'node' ? requireAttribute(domain, attributes, 'id') : attributes.id,
    );
    if (domain === 'edge') {
      const { directed } = attributes;
      element.directed =
        directed === undefined ? this.#graphs.at(-1) : directed === 'true' || directed === '1';
      element.set(SOURCE, requireAttribute(domain, attributes, 'source'), 'string');
      element.set(TARGET, requireAttribute(domain, attributes, 'target'), 'string');
    }
    this.#open.push({ domain, element, attributes });
  }

  #closeElement({ domain, element, attributes }: OpenElement): void {
    setDefaults(element, this.#defaults[domain]);
    if (domain === 'node') {
      const parent = this.#open.at(-1)?.element.values.get(OWN_ID);
      if (parent) element.setBeside('parent', parent.text, 'string');
      if (attributes.labels !== undefined) takeApocLabels(element, attributes.labels);
      this.elements.addVertex(element);
      return;
    }
    // APOC gives a relationship's type both as an XML attribute and as data.
    const { label, sourceport, targetport } = attributes;
    if (label !== undefined && element.values.get('label')?.text === label) element.take('label');
    if (label !== undefined) element.setBeside(EDGE_TYPE, label, 'string');
    if (sourceport !== undefined) element.setBeside('sourceport', sourceport, 'string');
    if (targetport !== undefined) element.setBeside('targetport', targetport, 'string');
    this.elements.addEdge(element);
  }

  #openData(id: string): void {
    const domain = this.#open.at(-1)?.domain ?? 'graph';
    // Some writers use a key in another domain than they declared it for, or declare none.
    this.#data = this.#keys.get(domain)?.get(id) ??
      this.#keys.get('any')?.get(id) ?? { name: id, type: 'string' };
    this.#hasMarkup = false;
    this.#drawnLabel = undefined;
  }

  /** `text` ends at the tag that opens `next`, or at a closing tag. */
  #noteMarkup(next: string | undefined, text: string): void {
    if (this.#isInLabel) this.#drawnLabel ||= text.trim();
    this.#isInLabel = next === 'NodeLabel' || next === 'EdgeLabel' || next === 'Label.Text';
    this.#hasMarkup = true;
  }

  #closeData(key: DeclaredAttribute, text: string): void {
    const element = this.#open.at(-1)?.element;
    this.#data = undefined;
    if (this.#hasMarkup) {
      this.elements.leaveOut(`the markup in ${quote(key.name)}`);
      if (this.#drawnLabel) element?.setBeside('label', this.#drawnLabel, 'string');
    } else if (element && this.#graphs.length <= this.#open.length) setDeclared(element, key, text);
    else this.elements.setOnGraph(key.name, text);
  }
}

/** APOC writes `:Person:Actor`. The first label is the type, as in its CSV. */
function takeApocLabels(node: GraphElement, labels: string): void {
  if (node.values.get('labels')?.text === labels) node.take('labels');
  const [type, ...others] = labels.split(':').filter(Boolean);
  if (type !== undefined) node.setBeside(VERTEX_TYPE, type, 'string');
  if (others.length > 0) node.setBeside(LABEL, others.join(SEPARATOR), 'string');
}
