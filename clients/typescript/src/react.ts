"use client";

import {
  createContext,
  createElement,
  type ReactElement,
  type ReactNode,
  useCallback,
  useContext,
  useEffect,
  useMemo,
  useState,
  useSyncExternalStore,
} from "react";
import type { Answer } from "./cache.js";
import type { Sortition } from "./client.js";
import type { Context } from "./contexts.js";
import type { Person } from "./identity.js";
import { Log } from "./log.js";
import { isAnonymous, later, refreshDelay } from "./support.js";
import type { UnitAnswers } from "./unit.js";

export interface ProviderProps {
  client: Sortition;
  /** This adds to the client's own context. When it changes, the answers are fetched again. */
  context?: Context;
  /** These come from `forUnit(id).answers(...)` on the server, and are shown from the start. */
  initialAnswers?: UnitAnswers;
  refreshMs?: number;
  children?: ReactNode;
}

interface Provided {
  client?: Sortition;
  context?: Context;
  rendered?: UnitAnswers;
  hasFetched?: boolean;
}

const Provision = createContext<Provided>({});
const log = new Log((problem) => console.warn(`Sortition: ${problem}`));

/** Fetches all answers in advance, again for each new person, and then at intervals. */
export function SortitionProvider(props: ProviderProps): ReactElement {
  const { client, initialAnswers, refreshMs = 30_000, children } = props;
  // biome-ignore lint/correctness/useExhaustiveDependencies: an equal object is no change.
  const context = useMemo(() => props.context, [textOf(props.context)]);
  const person = useSnapshot(client, (each) => each.person());
  const [rendered, setRendered] = useState(initialAnswers);
  const [firstId, setFirstId] = useState<string>();
  const [hasFetched, setHasFetched] = useState(false);

  if (person && !firstId) setFirstId(person.anonymousId);
  if (person && rendered && isSomeoneElse(person, rendered.unitId, firstId)) setRendered(undefined);

  useEffect(() => {
    if (!person) return;
    let timer: ReturnType<typeof setTimeout> | undefined;
    let isStopped = false;
    const refresh = async (isNeeded: boolean) => {
      const isFetched = isNeeded && (await client.prefetch({ context }));
      if (isStopped) return;
      const ids = [person.unitId, person.anonymousId];
      const undecided = client.undecided();
      if (isFetched) {
        setRendered((before) => (before && ids.includes(before.unitId) ? undefined : before));
        setHasFetched(true);
      } else if (undecided.length) {
        setRendered((old) => (old && ids.includes(old.unitId) ? only(undecided, old) : old));
      }
      const delay = refreshDelay(refreshMs, undecided);
      timer = later(delay, () => void refresh(!globalThis.document?.hidden));
    };
    void refresh(true);
    return () => {
      isStopped = true;
      clearTimeout(timer);
    };
  }, [client, context, person, refreshMs]);

  const value = useMemo(
    () => ({ client, context, rendered, hasFetched }),
    [client, context, rendered, hasFetched],
  );
  return createElement(Provision.Provider, { value }, children);
}

/** Returns the variant, or the fallback until there is one. Showing it records the exposure. */
export function useVariant(experiment: string, fallback: string): string {
  const { client, context, rendered, hasFetched } = useContext(Provision);
  const own = useSnapshot(client, (each) => {
    const { reason, variant, experimentId } = each.last(experiment);
    const person = each.person();
    return person && { unitId: person.unitId, answer: { reason, variant, experimentId } as Answer };
  });
  const fromServer = rendered?.answers[experiment];
  const isRendered = fromServer !== undefined && fromServer.reason !== "ERROR";
  const answer = isRendered ? fromServer : own?.answer;
  const unitId = own && (isRendered ? rendered?.unitId : own.unitId);

  useEffect(() => {
    if (!client) log.once("useVariant has no SortitionProvider above it, so its fallback is used");
    if (!client || !answer || !unitId) return;
    client.expose(experiment, answer, { unitId, context });
    // Only a request for this one experiment can tell a mistyped name from a pause, and log it.
    if (hasFetched && answer.reason === "ERROR") void client.peek(experiment, { context });
  }, [client, context, experiment, answer, unitId, hasFetched]);

  return answer?.variant ?? fallback;
}

/** Returns the provider's client, with which a component can track events. */
export function useSortition(): Sortition | undefined {
  return useContext(Provision).client;
}

/** Renders again when what `read` gives has changed. It is undefined on a server and in hydration. */
function useSnapshot<T>(client: Sortition | undefined, read: (client: Sortition) => T) {
  const subscribe = useCallback(
    (listener: () => void) => client?.subscribe(listener) ?? (() => {}),
    [client],
  );
  const text = useSyncExternalStore(
    subscribe,
    () => textOf(client && read(client)),
    () => "",
  );
  return useMemo(() => (text ? (JSON.parse(text) as T) : undefined), [text]);
}

/** A page that was rendered for a user keeps their answers while `identify` is still to come. */
function isSomeoneElse(person: Person, renderedFor: string, firstId = person.anonymousId): boolean {
  if (renderedFor === person.userId || renderedFor === person.anonymousId) return false;
  return isAnonymous(renderedFor) || person.userId !== undefined || person.anonymousId !== firstId;
}

function only(experiments: string[], { unitId, answers }: UnitAnswers): UnitAnswers {
  const kept = Object.entries(answers).filter(([name]) => experiments.includes(name));
  return { unitId, answers: Object.fromEntries(kept) };
}

function textOf(value: unknown): string {
  try {
    return JSON.stringify(value) ?? "";
  } catch {
    return ""; // The client logs a context that cannot be written as JSON.
  }
}
