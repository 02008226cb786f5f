// Makes the tokens that `respell serve --signing-key` accepts.

import { conditions } from "./filter.js";
import type { Claims } from "./messages.js";

/** The server refuses a key of fewer bytes. */
const SHORTEST_KEY = 32;

function bytes(text: string) {
  return new TextEncoder().encode(text);
}

function base64url(data: Uint8Array): string {
  const text = btoa(Array.from(data, (byte) => String.fromCharCode(byte)).join(""));
  return text.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** A token for one user's view of one index. `key` is the text of the key's file, and must stay on your server. */
export async function signToken(key: string, granted: Claims = {}): Promise<string> {
  const { index = "default", seconds = 3600, filter, user, ...unknown } = granted;
  // A misspelled `filter` would otherwise give a token for every document.
  const [stray] = Object.keys(unknown);
  if (stray) throw new TypeError(`\`${stray}\` is unknown; a token takes index, seconds, filter and user`);
  const secret = bytes(key.replace(/^[\t\n\f\r ]+|[\t\n\f\r ]+$/g, ""));
  if (secret.length < SHORTEST_KEY) throw new RangeError(`a signing key needs ${SHORTEST_KEY} or more bytes; make one with \`openssl rand -hex 32\``);
  // A `filter` that is there but undefined is what a failed look-up of the user's groups gives.
  const listed = "filter" in granted ? conditions(filter ?? {}) : undefined;
  if (listed?.length === 0 || listed?.some((condition) => condition.indexOf("=") === condition.length - 1)) {
    throw new RangeError("the filter lacks a value; give each field one, or leave the filter out to allow every document");
  }
  const claims = { index, exp: Math.floor(Date.now() / 1000 + seconds), filter: listed, user };
  const message = [{ alg: "HS256", typ: "JWT" }, claims].map((part) => base64url(bytes(JSON.stringify(part)))).join(".");
  const hmac = await crypto.subtle.importKey("raw", secret, { name: "HMAC", hash: "SHA-256" }, false, ["sign"]);
  return `${message}.${base64url(new Uint8Array(await crypto.subtle.sign("HMAC", hmac, bytes(message))))}`;
}
