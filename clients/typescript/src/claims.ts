const BASE64URL = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

/**
 * Reads a JWT's claims, and verifies nothing, which is the service's job. It decodes by itself,
 * because older React Native has neither `atob` nor `TextDecoder`.
 */
export function claimsOf(token: string): Record<string, unknown> {
  try {
    const payload = (token.split(".")[1] ?? "").replace(/=+$/, "");
    const bits = payload.replace(/./g, (sign) =>
      BASE64URL.indexOf(sign).toString(2).padStart(6, "0"),
    );
    const escaped = (bits.match(/.{8}/g) ?? []).map(
      (byte) => `%${Number.parseInt(byte, 2).toString(16).padStart(2, "0")}`,
    );
    return { ...JSON.parse(decodeURIComponent(escaped.join(""))) };
  } catch {
    throw new Error("userToken did not return a JWT");
  }
}
