// A process for the tests to kill: it opens the store that its argument names, and never ends its job's turn.
import { pino } from "pino";
import { openStore } from "../../src/store/open-store.js";

const store = await openStore(JSON.parse(process.argv[2]), pino({ level: "silent" }));
store.jobs.every("held", 3_600_000, async () => {
  await store.db.schema.createTable("written").ifNotExists().addColumn("id", "integer").execute();
  await store.db.insertInto("written").values({ id: 1 }).execute();
  process.stdout.write("in a turn\n");
  await new Promise(() => {});
});
