import { SignJWT } from "jose";

/**
 * Signs a token with which a user's own device can call Sortition. The secret is one from
 * SORTITION_USER_TOKEN_SECRETS, without its name. It must never be in a page or an app.
 */
export function userToken(
  userId: string | number,
  secret: string,
  expiresInSeconds = 3600,
): Promise<string> {
  const exp = Math.floor(Date.now() / 1000 + expiresInSeconds);
  return new SignJWT({ aud: "sortition", sub: String(userId), exp })
    .setProtectedHeader({ alg: "HS256", typ: "JWT" })
    .sign(Uint8Array.from(new TextEncoder().encode(secret)));
}
