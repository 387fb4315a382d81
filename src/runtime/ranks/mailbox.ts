// Messages as numbered files in a folder, which is all that the hosts of a cluster are sure to share.
import { readdir } from "node:fs/promises";
import { join } from "node:path";
import { readMessage, writeMessage } from "./message-file.js";

const LONGEST_PAUSE_MS = 100;
/** Of the time since the last message, so that waiting adds little to a short call and costs little in a long one. */
const PAUSE_SHARE = 0.05;

export class Outbox<Message> {
  #count = 0;
  #last: Promise<unknown> = Promise.resolve();

  /** No two senders to one folder may have the same name. */
  constructor(
    private readonly folder: string,
    private readonly sender: string,
  ) {}

  /** Messages are written in the order of the calls. Gives the file's path. */
  send(message: Message): Promise<string> {
    const path = join(this.folder, `${this.sender}.${this.#count++}`);
    this.#last = this.#last.then(() => writeMessage(path, message));
    return this.#last.then(() => path);
  }
}

export class Inbox<Message> {
  /** The number of each sender's next message. */
  readonly #next = new Map<string, number>();
  #lastHeard = performance.now();

  constructor(private readonly folder: string) {}

  /** Each sender's new messages, in order. It lists the folder, as NFS may remember for a minute that a name is missing. */
  async *receive(): AsyncGenerator<{ message: Message; path: string }> {
    const names = new Set(await readdir(this.folder));
    for (const sender of new Set([...names].map((name) => name.split(".")[0]))) {
      for (let next = this.#next.get(sender) ?? 0; names.has(`${sender}.${next}`); next++) {
        const path = join(this.folder, `${sender}.${next}`);
        this.#next.set(sender, next + 1);
        yield { message: await readMessage<Message>(path), path };
        this.expectSoon();
      }
    }
  }

  expectSoon(): void {
    this.#lastHeard = performance.now();
  }

  /** Until it is time to look again. */
  pause(): Promise<void> {
    const ms = Math.min(LONGEST_PAUSE_MS, PAUSE_SHARE * (performance.now() - this.#lastHeard));
    return new Promise((resolve) => setTimeout(resolve, ms));
  }
}
