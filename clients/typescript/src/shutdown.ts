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
  removeListener(event: string, listener: () => void): void;
  listenerCount(event: string): number;
  kill(pid: number, signal: string): void;
}

interface State {
  withQueuedItems: Set<Sender>;
  /** Each `beforeExit` that starts work causes another, so only new items earn a new attempt. */
  untried: Set<Sender>;
  isListening: boolean;
}

// An app may load this module twice, by `import` and by `require`. Neither copy may then take the
// other's listener for the app's, so they share one state.
const KEY = Symbol.for("sortition-client/shutdown");
const globals = globalThis as { [KEY]?: State };
globals[KEY] ??= { withQueuedItems: new Set(), untried: new Set(), isListening: false };
const state = globals[KEY];
const { withQueuedItems, untried } = state;

export function watchUntilExit(sender: Sender): void {
  if (!state.isListening) listen();
  withQueuedItems.add(sender);
  untried.add(sender);
}

export function stopWatching(sender: Sender): void {
  withQueuedItems.delete(sender);
  untried.delete(sender);
}

function listen(): void {
  state.isListening = true;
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
  const sending = Promise.all([...withQueuedItems].map((sender) => sender.sendAllNow()));
  if (isHandledByApp) return;
  // A second signal must not cut the sending short, and an exit meanwhile must not hide the first.
  const ignore = () => {};
  const end = () => {
    node.removeListener("exit", end);
    giveUp();
    node.removeListener(signal, ignore);
    node.kill(node.pid, signal);
  };
  node.on(signal, ignore);
  node.on("exit", end);
  await sending;
  end();
}

function giveUp(): void {
  for (const sender of [...withQueuedItems]) {
    sender.giveUp("the process ended before the service accepted it");
  }
}
