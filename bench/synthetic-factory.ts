import type { ResourceKind } from "../src/model/definitions.js";

const FLOWS_IN_A_PIPELINE = 5;
const COLUMNS = Array.from({ length: 20 }, (_, index) => `column${index}`);

interface Resource {
  kind: ResourceKind;
  json: { name: string; properties: object };
}

/** A factory as Studio saves it in git. Its flows have 10 steps, near the public factories' mean of 13. */
export function syntheticFactory(flowCount: number): Resource[] {
  const resources: Resource[] = [];
  for (let index = 0; index < flowCount; index++) {
    resources.push(flow(index), dataset(`in${index}`, "AzureSqlTable"), dataset(`out${index}`, "Parquet"));
    if (index % FLOWS_IN_A_PIPELINE === 0) resources.push(pipeline(index));
  }
  return resources;
}

function flow(index: number): Resource {
  const declared = COLUMNS.map((column) => `          ${column} as string`).join(",\n");
  const source = `source(output(\n${declared}\n     ),\n     allowSchemaDrift: true,\n     isolationLevel: 'READ_UNCOMMITTED',\n     format: 'table')`;
  const singleFile = index % 3 === 0 ? ",\n     partitionFileNames:['out.parquet'],\n     partitionBy('hash', 1)" : "";
  const script = `parameters{\n     since as string ("2026-01-01")\n}
${source} ~> orders
${source} ~> customers
orders filter(column1 >= $since && !isNull(column2)) ~> recent
recent derive(total = toDecimal(column3) * 1.2,\n     label = iif(column4 == 'A', concat(column5, ' (a)'), "{$since} other")) ~> priced
priced, customers join(orders@column0 == customers@column0,\n     joinType:'left',\n     broadcast: 'auto')~> joined
joined select(mapColumn(\n${COLUMNS.map((column) => `          ${column} = orders@${column}`).join(",\n")}\n     )) ~> picked
picked window(over(column0),\n     desc(column1, true),\n     position = rowNumber()) ~> numbered
numbered aggregate(groupBy(column0),\n     lines = count()) ~> counted
counted sort(asc(column0, true)) ~> sorted
sorted sink(allowSchemaDrift: true,\n     format: 'parquet'${singleFile}) ~> written`;
  const node = (name: string, dataset: string) => ({
    name,
    dataset: { referenceName: dataset, type: "DatasetReference" },
  });
  const typeProperties = {
    sources: [node("orders", `in${index}`), node("customers", `in${index}`)],
    sinks: [node("written", `out${index}`)],
    transformations: ["recent", "priced", "joined", "picked", "numbered", "counted", "sorted"].map((name) => ({
      name,
    })),
    scriptLines: script.split("\n"),
  };
  return { kind: "dataflow", json: { name: `flow${index}`, properties: { type: "MappingDataFlow", typeProperties } } };
}

function dataset(name: string, type: string): Resource {
  const schema = COLUMNS.map((column) => ({ name: column, type: "nvarchar" }));
  const linkedServiceName = { referenceName: "store", type: "LinkedServiceReference" };
  return {
    kind: "dataset",
    json: { name, properties: { linkedServiceName, type, schema, typeProperties: { table: name } } },
  };
}

function pipeline(first: number): Resource {
  const activities = Array.from({ length: FLOWS_IN_A_PIPELINE }, (_, offset) => ({
    name: `run${offset}`,
    type: "ExecuteDataFlow",
    dependsOn: offset === 0 ? [] : [{ activity: `run${offset - 1}`, dependencyConditions: ["Succeeded"] }],
    typeProperties: {
      dataflow: { referenceName: `flow${first + offset}`, type: "DataFlowReference" },
      traceLevel: "Fine",
    },
  }));
  return { kind: "pipeline", json: { name: `pipeline${first}`, properties: { activities } } };
}
