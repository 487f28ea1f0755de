/** When a Node process ends, this sends what is still queued, and reports what cannot be sent. */

interface Sender {
  sendAllNow(): Promise<unknown>;
  giveUp(why: string): void;
}

interface NodeProcess {
  pid: number;
  versions?: { node?: string };
  on(event: string, listener: () => void): void;
  prependOnceListener(event: string, listener: () => void): void;
  listenerCount(event: string): number;
  kill(pid: number, signal: string): void;
}

const withQueuedItems = new Set<Sender>();
// Each `beforeExit` that starts work causes another, so only new items earn a new attempt.
const untried = new Set<Sender>();
let isListening = false;

export function watchUntilExit(sender: Sender): void {
  if (!isListening) listen();
  withQueuedItems.add(sender);
  untried.add(sender);
}

export function stopWatching(sender: Sender): void {
  withQueuedItems.delete(sender);
  untried.delete(sender);
}

function listen(): void {
  isListening = true;
  try {
    const node = (globalThis as { process?: NodeProcess }).process;
    if (!node?.versions?.node) return;
    node.on("beforeExit", () => {
      for (const sender of untried) void sender.sendAllNow();
      untried.clear();
    });
    node.on("exit", giveUp);
    for (const signal of ["SIGTERM", "SIGINT"]) {
      // It goes first and removes itself, so that other listeners find the process as they left it.
      node.prependOnceListener(signal, () => void onSignal(node, signal));
    }
  } catch {
    // Some edge runtimes have a `process` whose methods throw. There the app must call `flush`.
  }
}

/** An app that listens for the signal decides itself when to end. Otherwise the signal ends it. */
async function onSignal(node: NodeProcess, signal: string): Promise<void> {
  const isHandledByApp = node.listenerCount(signal) > 0;
  await Promise.all([...withQueuedItems].map((sender) => sender.sendAllNow()));
  if (isHandledByApp) return;
  giveUp();
  node.kill(node.pid, signal);
}

function giveUp(): void {
  for (const sender of [...withQueuedItems]) {
    sender.giveUp("the process ended before the service accepted it");
  }
}
