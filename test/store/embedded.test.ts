import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it, onTestFinished } from "vitest";
import { lockFolder } from "../../src/store/folder-lock.js";
import { openStore } from "../../src/store/open-store.js";
import { createFolder } from "../support/cli.js";
import { createDataDir, silentLog } from "../support/store.js";
import { spawnHolder } from "./holder.js";

function temporary(folder = createFolder()) {
  onTestFinished(folder.remove);
  return folder.path;
}

it("refuses a second process, and carries on where a killed one left off", async () => {
  const dataDir = temporary(await createDataDir());
  const holder = spawnHolder({ dataDir });
  await holder.inTurn;
  await expect(openStore({ dataDir }, silentLog)).rejects.toMatchObject({
    name: "UserError",
    message: `Another dataflow-doctor process is using the data folder ${dataDir}.`,
  });

  await holder.kill();
  const store = await openStore({ dataDir }, silentLog);
  expect(await store.db.selectFrom("written").selectAll().execute()).toEqual([{ id: 1 }]);
  let turns = 0;
  store.jobs.every("held", 3_600_000, async () => void turns++);
  await expect.poll(() => turns).toBe(1);
  await store.close();
  expect(readdirSync(dataDir)).toEqual(["postgres"]);
});

it("starts afresh after a first creation that was killed half-way", async () => {
  const dataDir = temporary();
  const holder = spawnHolder({ dataDir });
  await expect.poll(() => existsSync(join(dataDir, "postgres.new")), { interval: 5 }).toBe(true);
  await holder.kill();
  expect(existsSync(join(dataDir, "postgres"))).toBe(false);

  const store = await openStore({ dataDir }, silentLog);
  expect(await store.db.selectFrom("runs").selectAll().execute()).toEqual([]);
  await store.close();
});

it.each([
  ["a short path", "data"],
  ["a path too long for a socket", "long".repeat(40)],
])("gives %s to at most one of several contenders, and to the next when it is let go", async (_, name) => {
  const folder = join(temporary(), name);
  mkdirSync(folder);
  const contenders = await Promise.allSettled([1, 2, 3].map(() => lockFolder(folder)));
  const winners = contenders.filter(({ status }) => status === "fulfilled");
  expect(winners.length).toBeLessThanOrEqual(1);
  await winners[0]?.value();

  const unlock = await lockFolder(folder);
  await expect(lockFolder(folder)).rejects.toThrow("is using the data folder");
  await unlock();
});

it("says what is wrong with a folder that it cannot use, and leaves it as it is", async () => {
  const path = temporary();
  writeFileSync(join(path, "file"), "");
  await expect(openStore({ dataDir: join(path, "file") }, silentLog)).rejects.toThrow(/cannot be written/);

  mkdirSync(join(path, "damaged/postgres"), { recursive: true });
  writeFileSync(join(path, "damaged/postgres/PG_VERSION"), "9\n");
  await expect(openStore({ dataDir: join(path, "damaged") }, silentLog)).rejects.toThrow(/could not be opened/);
  expect(readdirSync(join(path, "damaged/postgres"))).toContain("PG_VERSION");
});
