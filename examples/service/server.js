// An HTTP service that solves its users' problems. Start it with `node examples/service/server.js`, then:
//
//   curl --data-binary @examples/square.ocp 'http://127.0.0.1:8080/solve?n=128&alpha=1e-4'
//
// The body is the problem, and the query sets its parameters. GET /status tells how many requests are in hand.
// It has no authentication, so it listens on loopback only.
import { createServer } from "node:http";
import { parseArgs } from "node:util";
import { OcpError, solve } from "ocpc";

const { values: flags } = parseArgs({
  options: {
    port: { type: "string", default: "8080" },
    deadline: { type: "string", default: "30" },
    "max-requests": { type: "string", default: "16" },
  },
});

// No baseDir is given, so a problem can read no file.
const limits = { sourceBytes: 64 * 1024, nodes: 2_000_000, seconds: Number(flags.deadline) };
const maxRequests = Number(flags["max-requests"]);

/** Any other code is a fault in the problem. */
const STATUS_OF_CODE = { "time-limit": 504, "out-of-memory": 503, "addon-unavailable": 500, internal: 500 };

let inHand = 0;

function reply(response, status, body, headers = {}) {
  response.writeHead(status, { "content-type": "application/json", ...headers }).end(`${JSON.stringify(body)}\n`);
}

/** Null if the body is too large. The rest of such a body is discarded, so that the client can read the answer. */
async function readBody(request) {
  const chunks = [];
  let size = 0;
  for await (const chunk of request) {
    size += chunk.length;
    if (size <= limits.sourceBytes) chunks.push(chunk);
  }
  return size <= limits.sourceBytes ? Buffer.concat(chunks) : null;
}

async function answer(request, response, query) {
  const disconnected = new AbortController();
  response.on("close", () => disconnected.abort());
  try {
    const source = await readBody(request);
    if (!source) return reply(response, 413, { error: `a problem may have at most ${limits.sourceBytes} bytes` });
    const params = Object.fromEntries([...query].map(([name, text]) => [name, text.trim() ? Number(text) : NaN]));
    const result = await solve(source, { params, limits, fields: "none", signal: disconnected.signal });
    const { status, reason, objective, terms, misfits, errors, notices } = result;
    reply(response, 200, { status, reason, objective, terms, misfits, errors, notices, nodes: result.mesh.nodes });
  } catch (error) {
    if (disconnected.signal.aborted || request.errored) return;
    if (error instanceof OcpError) {
      return reply(response, STATUS_OF_CODE[error.code] ?? 422, { diagnostics: error.diagnostics });
    }
    console.error(error);
    reply(response, 500, { error: "internal error" });
  }
}

// The timeouts keep a client that never finishes its request from holding a place.
const server = createServer({ requestTimeout: 10_000, connectionsCheckingInterval: 1000 }, (request, response) => {
  const url = URL.parse(request.url, "http://localhost");
  const route = `${request.method} ${url?.pathname}`;
  if (route === "GET /status") return reply(response, 200, { inHand, maxRequests });
  if (route !== "POST /solve") return reply(response, 404, { error: "POST a problem to /solve" });
  // ocpc would queue any number of solves. Refusing early tells clients to slow down.
  if (inHand >= maxRequests) return reply(response, 503, { error: "too many requests" }, { "retry-after": "1" });
  inHand++;
  void answer(request, response, url.searchParams).finally(() => inHand--);
});

server.listen(Number(flags.port), "127.0.0.1", () => console.log(`http://127.0.0.1:${server.address().port}`));
