// One rank's process, as the launcher starts it: node rank.js <scratch folder> <addon>
import { randomUUID } from "node:crypto";
import { existsSync, writeSync } from "node:fs";
import { hostname } from "node:os";
import { failure } from "../../diagnostics/catalogue.js";
import { OcpError } from "../../diagnostics/diagnostic.js";
import { loadMpiAddon } from "../addon.js";
import { defaultLimits } from "../limits.js";
import { NativeFault } from "../native-session.js";
import { Inbox, Outbox } from "./mailbox.js";
import { repliesIn, requestsIn, type Reply, type Request } from "./protocol.js";
import { RankWork } from "./rank-work.js";

const WATCH_MS = 200;

const [folder, addonPath] = process.argv.slice(2);
// Not named by its rank, which the launcher of another MPI makes 0 in every process.
const replies = new Outbox<Reply>(repliesIn(folder), randomUUID());
let rank = 0;

/** For when the caller cannot be told. It does not exit, as that might wait for a thread that waits for another rank. */
function die(reason: string): void {
  try {
    writeSync(2, `rank ${rank} on ${hostname()}: ${reason}\n`);
  } finally {
    process.kill(process.pid, "SIGKILL");
  }
}

function dieIfAbandoned(): void {
  if (!existsSync(requestsIn(folder))) die(`the scratch folder ${folder} is gone, or this host does not share it`);
}

function send(reply: Reply): Promise<unknown> {
  return replies.send(reply).catch((error: Error) => die(error.message));
}

async function serve(): Promise<void> {
  const addon = loadMpiAddon(addonPath);
  const place = addon.joinRanks();
  rank = place.rank;
  const greeting = { size: place.size, host: hostname(), memoryBytes: defaultLimits.memoryBytes };
  await send({ rank, kind: "joined", greeting });
  const work = new RankWork(addon, rank === 0, folder, (iteration) => void send({ rank, kind: "progress", iteration }));
  for (const requests = new Inbox<Request>(requestsIn(folder)); ; await requests.pause()) {
    for await (const { message } of requests.receive()) {
      if (message.kind === "leave") {
        work.close();
        return addon.leaveRanks();
      }
      await send({ rank, kind: "done", value: await work.answer(message) });
    }
  }
}

function replyTo(error: unknown): Reply {
  if (error instanceof NativeFault) return { rank, kind: "fault", finding: error.finding };
  const detail = `rank ${rank}: ${(error as Error).message}`;
  const code = /allocation/.test(detail) ? "out-of-memory" : "internal";
  const { diagnostics } = error instanceof OcpError ? error : failure(code, { detail });
  return { rank, kind: "failure", diagnostics };
}

dieIfAbandoned();
// This also keeps a rank that has failed alive, so that the caller reads why before the launcher ends.
setInterval(dieIfAbandoned, WATCH_MS);
serve().then(
  () => process.exit(0),
  (error: unknown) => send(replyTo(error)),
);
