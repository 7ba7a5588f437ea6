// A graph's definition: its YAML, its paths and its chunk arithmetic.
export { ADJ_LIST_TYPES, AdjList, type AdjListInit, type AdjListType } from './adj-list.js';
export * from './chunk-set.js';
export { EdgeInfo } from './edge-info.js';
export * from './fields.js';
export { dumpGraph, infoFiles, isGraphFileName, typeFileNames } from './files.js';
export { requireTypes, typesCalled } from './find-types.js';
export { GraphInfo, type GraphInfoInit, type GraphSource, graphInfoOf } from './graph-info.js';
export { statePrefix } from './graph-location.js';
export { defineGraph, type GraphShape, LAYOUT_RULES, type LayoutOptions, relayout } from './layout.js';
export { findNamedEnds, type NamedEnds, wordsOfName } from './named-ends.js';
export * from './names.js';
export { hadoopChecksumPath, Names } from './paths.js';
export { portabilityWarnings } from './portability.js';
export * from './property-group.js';
export { type EdgeInfoInit, TypeInfo, type VertexInfoInit } from './type-info.js';
export { VertexInfo } from './vertex-info.js';
export { type LoadOptions, readYaml, type SaveOptions, splitLocation } from './yaml-file.js';
export { YamlNode } from './yaml-node.js';
