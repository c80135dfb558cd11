import { Readable } from "node:stream";
import { afterAll, beforeAll, expect, test } from "vitest";
import { readBody, sendText, startHttpServer } from "../../src/runtime/http-server.js";
import { captureLog } from "../slack/harness.js";

const host = "127.0.0.1";
const { log, lines } = captureLog();
let server;

async function request(path, init = {}, port = server.port) {
  const response = await fetch(`http://${host}:${port}${path}`, init);
  return [response.status, await response.text()];
}

beforeAll(async () => {
  const routes = [
    {
      method: "POST",
      path: "/echo",
      handle: async (given, response) => sendText(response, 200, `${await readBody(given, 10)}`),
    },
    { method: "GET", path: "/broken", handle: () => Promise.reject(new Error("Inner detail")) },
  ];
  server = await startHttpServer({ host, port: 0, routes, log });
});
afterAll(() => server.close());

test("routes match by method and path, whatever the query", async () => {
  expect(await request("/echo?a=1", { method: "POST", body: "0123456789" })).toEqual([200, "0123456789"]);
  expect(await request("/echo")).toEqual([405, "Use POST."]);
  expect((await request("/other"))[0]).toBe(404);
});

test("a body past the limit is refused, with or without a stated length", async () => {
  const refusal = [413, "The body is larger than 10 bytes."];
  expect(await request("/echo", { method: "POST", body: "0123456789a" })).toEqual(refusal);
  const body = Readable.from([Buffer.alloc(8), Buffer.alloc(8)]);
  expect(await request("/echo", { method: "POST", body, duplex: "half" })).toEqual(refusal);
});

test("a failure is logged without the query, and not shown", async () => {
  const [status, text] = await request("/broken?word=private");
  expect([status, text.includes("Inner")]).toEqual([500, false]);
  expect(lines.at(-1)).toMatchObject({ path: "/broken", err: { message: "Inner detail" } });
});

test("a port in use is explained", async () => {
  await expect(startHttpServer({ host, port: server.port, routes: [], log })).rejects.toMatchObject({
    message: `Port ${server.port} on ${host} is already in use.`,
    nextStep: expect.stringContaining("PORT"),
  });
});

test("closing lets a request in flight finish", async () => {
  let pending;
  const handle = (_, response) => {
    pending = response;
  };
  const other = await startHttpServer({ host, port: 0, routes: [{ method: "GET", path: "/", handle }], log });
  const answer = request("/", {}, other.port);
  await expect.poll(() => pending).toBeDefined();
  const closed = other.close();
  sendText(pending, 200, "Done");
  expect(await answer).toEqual([200, "Done"]);
  await closed;
});
