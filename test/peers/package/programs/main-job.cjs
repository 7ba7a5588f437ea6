// The main job: writes a graph, takes it through every file type, and reads each step back.
const { GraphReader, GraphTransformer, GraphWriter } = require('graphar-ts');

exports.mainJob = async (folder, options) => {
  const people = Array.from({ length: 500 }, (_, id) => ({ id: 1000 + id, name: `p${id}`, score: id / 4 }));
  const knows = people.map(({ id }, at) => ({ from: id, to: 1000 + ((at * 7) % 500), weight: at }));
  const warnings = [];
  const all = { vertexChunkSize: 128, onWarning: (message) => warnings.push(message), ...options };
  let source = `${folder}/first`;
  await new GraphWriter()
    .putVertexData('person', people)
    .putEdgeData(['person', 'knows', 'person'], knows)
    .write(source, all);

  const steps = [];
  for (const [at, fileType] of ['orc', 'csv', 'json', 'parquet'].entries()) {
    const compression = at === 0 ? 'snappy' : undefined;
    await GraphTransformer.relayout(source, `${folder}/${fileType}`, {
      ...all,
      fileType,
      compression,
      vertexChunkSize: 100 + at,
    });
    source = `${folder}/${fileType}`;
    const graph = await GraphReader.open(source);
    const person = graph.vertices('person');
    const friends = await graph.edges('person', 'knows', 'person').neighbors(await person.findByKey(1003));
    const { name, score } = (await person.readByIds(friends)).get(0);
    steps.push(`${fileType} ${name} ${score}`);
  }
  return {
    steps,
    aboutThreads: warnings.filter((message) => /without threads.*as external/.test(message)).length,
  };
};
