/**
 * Returns the SHA-256 of a text in UTF-8, in lower-case hex. Web Crypto would not do, because it is
 * asynchronous, and React Native and pages without HTTPS lack it.
 */
export function sha256(text: string): string {
  const bytes = utf8(text);
  const padded = new Uint8Array(64 * Math.ceil((bytes.length + 9) / 64));
  padded.set([...bytes, 0x80]);
  const view = new DataView(padded.buffer);
  view.setUint32(padded.length - 4, 8 * bytes.length);

  // The standard's constants are the first 32 bits of the fractions of the primes' roots.
  const primes = firstPrimes(64);
  const bitsOf = (root: number) => ((root % 1) * 2 ** 32) | 0;
  let state = primes.slice(0, 8).map((prime) => bitsOf(Math.sqrt(prime)));
  for (let block = 0; block < padded.length; block += 64) {
    const words: number[] = [];
    let [a = 0, b = 0, c = 0, d = 0, e = 0, f = 0, g = 0, h = 0] = state;
    primes.forEach((prime, round) => {
      const word = round < 16 ? view.getInt32(block + 4 * round) : nextWord(words);
      words.push(word);
      const choice = (e & f) ^ (~e & g);
      const first =
        h + (turn(e, 6) ^ turn(e, 11) ^ turn(e, 25)) + choice + bitsOf(Math.cbrt(prime)) + word;
      const second = (turn(a, 2) ^ turn(a, 13) ^ turn(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
      [a, b, c, d, e, f, g, h] = [(first + second) | 0, a, b, c, (d + first) | 0, e, f, g];
    });
    const before = state;
    state = [a, b, c, d, e, f, g, h].map((word, place) => (word + (before[place] ?? 0)) | 0);
  }
  return state.map((word) => (word >>> 0).toString(16).padStart(8, "0")).join("");
}

function nextWord(words: number[]): number {
  const back = (places: number) => words[words.length - places] ?? 0;
  const [early, late] = [back(15), back(2)];
  const ofEarly = turn(early, 7) ^ turn(early, 18) ^ (early >>> 3);
  const ofLate = turn(late, 17) ^ turn(late, 19) ^ (late >>> 10);
  return (back(16) + ofEarly + back(7) + ofLate) | 0;
}

function turn(word: number, bits: number): number {
  return (word >>> bits) | (word << (32 - bits));
}

function firstPrimes(count: number): number[] {
  const primes: number[] = [];
  for (let n = 2; primes.length < count; n++)
    if (primes.every((prime) => n % prime)) primes.push(n);
  return primes;
}

/** Older React Native has no `TextEncoder`. A lone surrogate becomes "?", as in the service. */
function utf8(text: string): number[] {
  const escaped = encodeURIComponent(text.replace(/[\ud800-\udfff]/gu, "?"));
  return (escaped.match(/%..|./g) ?? []).map((part) =>
    part.length === 1 ? part.charCodeAt(0) : Number.parseInt(part.slice(1), 16),
  );
}
