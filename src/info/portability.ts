import { isListType } from '../column/index.js';
import { quote } from '../errors.js';
import { type EdgeInfo, hasNestedGroups } from './edge-info.js';
import { fieldOf } from './fields.js';
import { hasOwnLabels } from './files.js';
import type { GraphInfo } from './graph-info.js';
import { isUserType, namesOf, type Property, type PropertyGroup, UNTYPED_LIST } from './property-group.js';

const CPP = 'the official C++ reader';
const SPARK = 'the official Spark reader';
const JAVA = 'the official Java info module';
const NO_JSON = `${CPP} calls the file type json invalid, and ${JAVA} cannot load it`;
const CPP_LIST = /^list<(int32|int64|float|double|string)>$/;
/** What has to be escaped in a dump. The C++ parser decodes no escape, and refuses an empty text. */
const NOT_FOR_CPP = /[^ -}]|["\\]|^$/;
const SHOWN_CASES = 3;

type Note = (problem: string, subject: string) => void;

/** What of this definition an official reader could not load: one line for each kind of problem. */
export function portabilityWarnings(graph: GraphInfo): string[] {
  const problems = new Map<string, Set<string>>();
  const note: Note = (problem, subject) =>
    problems.set(problem, (problems.get(problem) ?? new Set()).add(subject));
  noteGraph(graph, note);
  for (const vertex of graph.vertices) {
    noteTexts([vertex.type, vertex.prefix, ...vertex.labels], note);
    for (const group of vertex.propertyGroups) noteGroup(group, vertex.title, note);
  }
  for (const edge of graph.edges) noteEdge(edge, note);
  return [...problems].map(([problem, subjects]) => {
    const more = subjects.size > SHOWN_CASES ? ` and ${subjects.size - SHOWN_CASES} more` : '';
    return `${problem}: ${[...subjects].slice(0, SHOWN_CASES).join(', ')}${more}`;
  });
}

function noteGraph(graph: GraphInfo, note: Note): void {
  const subject = `graph ${quote(graph.name)}`;
  const extra = Object.entries(graph.extraInfo).flat();
  if (hasOwnLabels(graph)) note(`${SPARK} and ${JAVA} cannot load a graph file with labels`, subject);
  if (extra.length > 0) note(`${SPARK} and ${JAVA} cannot load a graph file with extra_info`, subject);
  noteTexts([graph.name, ...graph.labels, ...extra], note);
  const keys = new Set<string>();
  for (const edge of graph.edges) {
    if (keys.has(edge.getConcatKey()))
      note(`${CPP} and ${SPARK} confuse edge types whose names are alike when joined by "_"`, edge.title);
    keys.add(edge.getConcatKey());
  }
}

function noteEdge(edge: EdgeInfo, note: Note): void {
  noteTexts(
    [edge.srcType, edge.edgeType, edge.dstType, edge.prefix, ...edge.adjLists.map((list) => list.prefix)],
    note,
  );
  if (hasNestedGroups(edge))
    note(`${CPP} ignores, and ${SPARK} cannot load, groups that differ from list to list`, edge.title);
  for (const list of edge.adjLists) {
    if (list.fileType === 'json') note(NO_JSON, edge.title);
    for (const group of edge.getPropertyGroups(list.type)) noteGroup(group, edge.title, note);
  }
}

function noteGroup(group: PropertyGroup, owner: string, note: Note): void {
  noteTexts([group.prefix, ...namesOf(group)], note);
  if (group.fileType === 'json') note(NO_JSON, owner);
  for (const property of group.properties) {
    const { name, dataType, cardinality } = property;
    const subject = `${quote(name)} of ${owner}`;
    // The Java module knows a bare `list`, and no type of its items.
    if (dataType === UNTYPED_LIST) note(`${CPP} cannot load the type ${dataType}`, subject);
    else if (!isKnownToCpp(dataType)) note(`${CPP} and ${JAVA} cannot load the type ${dataType}`, subject);
    else if (CPP_LIST.test(dataType)) note(`${JAVA} cannot load a type list<T>`, subject);
    if (cardinality !== 'single') note(`${SPARK} cannot load a cardinality`, subject);
    if (holdsLists(property) && group.fileType === 'csv')
      note(`${CPP} and ${SPARK} cannot read lists in CSV`, subject);
    if (holdsLists(property) && group.fileType === 'json')
      note(`${SPARK} cannot read lists in JSON`, subject);
  }
}

function noteTexts(texts: readonly string[], note: Note): void {
  for (const text of texts.filter((each) => NOT_FOR_CPP.test(each)))
    note(
      `${CPP} misreads names that are empty or not ASCII, or hold a double quote, "\\" or "~"`,
      quote(text),
    );
}

function isKnownToCpp(dataType: string): boolean {
  if (dataType.startsWith(UNTYPED_LIST)) return CPP_LIST.test(dataType);
  return dataType !== 'time' && !isUserType(dataType);
}

function holdsLists(property: Property): boolean {
  return !isUserType(property.dataType) && isListType(fieldOf(property).type);
}
