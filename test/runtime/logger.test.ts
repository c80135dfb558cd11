import fc from "fast-check";
import { expect, test } from "vitest";
import { captureLog } from "../slack/harness.js";

test("a given secret is hidden in the message, in fields, in bindings and inside an address", () => {
  const secret = 'p"a\\ss wörd';
  const { log, lines } = captureLog([secret, null, ""]);
  log.child({ bound: secret }).info({ nested: [{ url: `/hook/${encodeURIComponent(secret)}` }] }, `Saw ${secret}`);
  expect(lines[0]).toMatchObject({
    level: "info",
    bound: "[redacted]",
    nested: [{ url: "/hook/[redacted]" }],
    msg: "Saw [redacted]",
  });
});

test("an error keeps its cause and code, and loses its request and anything that looks like a secret", () => {
  const { log, lines } = captureLog();
  const cause = new Error("Server=db;Password=hunter22;");
  const error = Object.assign(new Error("Failed", { cause }), { code: "E1", request: { body: "private words" } });
  log.error({ err: error, botToken: "plain" });
  expect(lines[0].err).toMatchObject({
    message: "Failed",
    code: "E1",
    cause: { message: "Server=db;Password=[redacted];" },
  });
  expect(JSON.stringify(lines)).not.toMatch(/hunter22|private words|plain/);
});

test("an error that is its own cause can be logged", () => {
  const { log, lines } = captureLog();
  const error = new Error("Again");
  error.cause = error;
  log.error(error);
  expect(lines[0].err.cause.message).toBe("Again");
});

test("every line stays JSON, whatever is redacted", () => {
  const { log, lines } = captureLog(['","']);
  fc.assert(
    fc.property(fc.string(), (text) => {
      log.info({ after: 1 }, `password=${text}`);
      expect(lines.at(-1).after).toBe(1);
    }),
  );
});
