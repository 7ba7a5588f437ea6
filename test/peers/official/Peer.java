// Calls the official libraries. Each line of input is a request in JSON, and each line of output its answer.
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.*;
import java.nio.charset.StandardCharsets;
import java.nio.file.*;
import java.time.*;
import java.util.*;
import org.apache.graphar.*;
import org.apache.graphar.graph.*;
import org.apache.graphar.info.loader.impl.LocalFileSystemStringGraphInfoLoader;
import org.apache.graphar.reader.*;
import org.apache.spark.sql.*;
import org.apache.spark.sql.types.*;
import scala.Tuple3;
import scala.collection.JavaConverters;

public class Peer {
  static SparkSession spark;

  public static void main(String[] arguments) throws IOException {
    var answers = new PrintStream(System.out, true, StandardCharsets.UTF_8);
    System.setOut(System.err);
    spark = SparkSession.builder().getOrCreate();
    spark.sparkContext().setLogLevel("OFF");
    var json = new ObjectMapper();
    var requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line; (line = requests.readLine()) != null; ) {
      Object answer;
      try {
        answer = Collections.singletonMap("value", run(json.readTree(line)));
      } catch (Exception error) {
        var causes = new StringJoiner("\n");
        for (Throwable cause = error; cause != null; cause = cause.getCause())
          causes.add(cause.toString().lines().findFirst().orElse(""));
        answer = Map.of("error", causes.toString());
      }
      answers.println(json.writeValueAsString(answer));
      spark.catalog().clearCache();
    }
    System.exit(0);
  }

  static Object run(JsonNode request) throws IOException {
    var path = request.get("path").asText();
    // Without this setting, values pass through java.sql.Date and its own calendar.
    spark.conf().set("spark.sql.datetime.java8API.enabled", !request.path("sqlDates").asBoolean());
    switch (request.get("command").asText()) {
      case "read":
        return read(path);
      case "readPart":
        return readPart(path, request.get("part").asLong());
      case "write":
        write(path, request.get("graph"));
        return null;
      case "transform":
        GraphTransformer.transform(path, request.get("dest").asText(), spark);
        return null;
      case "loadInfo":
        return new LocalFileSystemStringGraphInfoLoader().loadGraphInfo(Path.of(path).toUri()).getName();
      default:
        throw new IllegalArgumentException("unknown command");
    }
  }

  static Object read(String path) {
    var graph = GraphReader.read(path, spark);
    var vertices = new HashMap<String, Object>();
    JavaConverters.mapAsJavaMap(graph._1()).forEach((type, frame) -> vertices.put(type, rowsOf(frame)));
    var edges = new HashMap<String, Object>();
    JavaConverters.mapAsJavaMap(graph._2()).forEach((names, frames) -> {
      var lists = new HashMap<String, Object>();
      JavaConverters.mapAsJavaMap(frames).forEach((type, frame) -> lists.put(type, rowsOf(frame)));
      edges.put(String.join(":", names._1(), names._2(), names._3()), lists);
    });
    return Map.of("vertices", vertices, "edges", edges);
  }

  /** The offsets and the edges of one vertex chunk, in the first edge type. */
  static Object readPart(String path, long part) {
    var graph = GraphInfo.loadGraphInfo(path, spark);
    var edge = graph.getEdgeInfos().values().head();
    var reader = new EdgeReader(graph.getPrefix(), edge, AdjListType.ordered_by_source(), spark);
    return List.of(rowsOf(reader.readOffset(part)), rowsOf(reader.readAdjListForVertexChunk(part, false)));
  }

  /** The library writes the YAML anew as well, so that no file of ours is left. */
  static void write(String path, JsonNode graph) throws IOException {
    var info = GraphInfo.loadGraphInfo(path, spark);
    var writer = new GraphWriter();
    for (var vertex : graph.get("vertices"))
      writer.PutVertexData(vertex.get("type").asText(), frameOf(vertex), "key");
    for (var edge : graph.get("edges")) {
      var names = new Tuple3<>(edge.get("srcType").asText(), edge.get("edgeType").asText(), edge.get("dstType").asText());
      writer.PutEdgeData(names, frameOf(edge));
    }
    writer.write(info, spark);
    var file = Path.of(path);
    for (var name : info.getVertices()) {
      var yaml = file.resolveSibling(name);
      Files.writeString(yaml, VertexInfo.loadVertexInfo(yaml.toString(), spark).dump());
    }
    for (var name : info.getEdges()) {
      var yaml = file.resolveSibling(name);
      Files.writeString(yaml, EdgeInfo.loadEdgeInfo(yaml.toString(), spark).dump());
    }
    Files.writeString(file, info.dump());
  }

  static Dataset<Row> frameOf(JsonNode table) {
    var schema = StructType.fromDDL(table.get("schema").asText());
    var rows = new ArrayList<Row>();
    for (var cells : table.get("rows")) {
      var values = new Object[schema.size()];
      Arrays.setAll(values, at -> valueOf(cells.get(at), schema.fields()[at].dataType()));
      rows.add(RowFactory.create(values));
    }
    return spark.createDataFrame(rows, schema);
  }

  static Object valueOf(JsonNode cell, DataType type) {
    if (cell.isNull()) return null;
    if (type instanceof ArrayType list) {
      var items = new ArrayList<Object>();
      for (var item : cell) items.add(valueOf(item, list.elementType()));
      return items.toArray();
    }
    var text = cell.asText();
    return switch (type.typeName()) {
      case "boolean" -> Boolean.valueOf(text);
      case "integer" -> Integer.valueOf(text);
      case "long" -> Long.valueOf(text);
      case "float" -> Float.valueOf(text);
      case "double" -> Double.valueOf(text);
      case "date" -> LocalDate.ofEpochDay(Long.parseLong(text));
      case "timestamp" -> Instant.ofEpochMilli(Long.parseLong(text));
      default -> text;
    };
  }

  static Object rowsOf(Dataset<Row> frame) {
    var rows = new ArrayList<Object>();
    var names = frame.columns();
    for (var row : frame.collectAsList()) {
      var cells = new HashMap<String, Object>();
      for (int at = 0; at < names.length; at++) cells.put(names[at], textOf(row.get(at)));
      rows.add(cells);
    }
    return rows;
  }

  static Object textOf(Object value) {
    if (value instanceof scala.collection.Seq<?> items)
      return JavaConverters.seqAsJavaList(items).stream().map(Peer::textOf).toList();
    return value == null ? null : value.toString();
  }
}
