/**
 * The numbers that the Arrow format gives its types, and that of a dictionary in Arrow JS. With these we can
 * read a table without loading apache-arrow, and one that is newer than the installed version.
 */
export const TYPE_IDS = {
  Dictionary: -1,
  Null: 1,
  Int: 2,
  Float: 3,
  Binary: 4,
  Utf8: 5,
  Bool: 6,
  Decimal: 7,
  Date: 8,
  Time: 9,
  Timestamp: 10,
  List: 12,
  FixedSizeBinary: 15,
  FixedSizeList: 16,
  LargeBinary: 19,
  LargeUtf8: 20,
  LargeList: 21,
  BinaryView: 23,
  Utf8View: 24,
};
