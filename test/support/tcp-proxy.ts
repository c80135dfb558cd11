import { once } from "node:events";
import { connect, createServer } from "node:net";

/** Stands between a client and the test database, so that a test can take the server away and bring it back. */
export async function startDatabaseProxy(databaseUrl: string) {
  const url = new URL(databaseUrl);
  const target = { host: url.hostname, port: Number(url.port || 5432) };
  const sockets = new Set();
  let isFrozen = false;
  const server = createServer((client) => {
    const upstream = connect(target);
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ]) {
      sockets.add(from);
      from.on("data", (bytes) => isFrozen || to.write(bytes));
      from.on("error", () => {});
      from.on("close", () => {
        sockets.delete(from);
        to.destroy();
      });
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const { port } = server.address();
  url.host = `127.0.0.1:${port}`;
  return {
    url: url.href,
    /** Drops every connection and refuses new ones. */
    async stop() {
      const closed = new Promise((resolve) => server.close(resolve));
      for (const socket of sockets) socket.destroy();
      await closed;
    },
    async start() {
      isFrozen = false;
      await once(server.listen(port, "127.0.0.1"), "listening");
    },
    /** Keeps connections open, and lets nothing through. */
    freeze() {
      isFrozen = true;
    },
  };
}
