export interface PageListener {
  onLeaving(): void;
  onOnline(): void;
  /** Another tab, or a page of another subdomain, may have logged in or out. */
  onPossibleLogin(): void;
}

// Crawlers that run scripts name themselves. A bare "bot" would match the phones of Cubot.
const CRAWLER =
  /bot\/\d|\+https?:|crawler|spider|(google|ads|store|bing|apple|petal)bot|google-inspectiontool|googleother|mediapartners-google|bingpreview|chrome-lighthouse/i;

export function isPage(): boolean {
  return typeof document !== "undefined" && typeof window !== "undefined";
}

export function isCrawler(): boolean {
  return isPage() && CRAWLER.test(globalThis.navigator?.userAgent ?? "");
}

/** Returns a function that stops the listening. Outside a page, nothing is ever heard. */
export function listenToPage({ onLeaving, onOnline, onPossibleLogin }: PageListener): () => void {
  if (!isPage()) return () => {};
  const onStorage = (event: Event) => {
    if ((event as StorageEvent).key?.endsWith(":identity")) onPossibleLogin();
  };
  const listeners: [EventTarget, string, (event: Event) => void][] = [
    [document, "visibilitychange", () => (document.hidden ? onLeaving() : onPossibleLogin())],
    [window, "pagehide", onLeaving],
    [window, "online", onOnline],
    [window, "focus", onPossibleLogin],
    [window, "storage", onStorage],
  ];
  for (const [target, type, listener] of listeners) target.addEventListener(type, listener);
  return () => {
    for (const [target, type, listener] of listeners) target.removeEventListener(type, listener);
  };
}
