// A filter, as the server takes it.

import type { Filter } from "./messages.js";

function isList(value: unknown): value is Iterable<unknown> {
  return typeof value === "object" && value !== null && Symbol.iterator in value;
}

/** Each field with its values. What cannot be read is refused, since with no filter every document would pass. */
function entries(filter: Filter): unknown[] {
  if (isList(filter)) return [...filter];
  const own = typeof filter === "object" && filter !== null ? Object.entries(filter) : undefined;
  // A promise, or an instance that has only getters, has no entries of its own.
  if (own && (own.length > 0 || Object.getPrototypeOf(Object.getPrototypeOf(filter) ?? filter) === null)) return own;
  throw new TypeError('a filter is an object, a Map or URLSearchParams, such as { acl: ["staff"] }');
}

/** A filter as a list of FIELD=VALUE. */
export function conditions(filter: Filter): string[] {
  const all: string[] = [];
  for (const entry of entries(filter)) {
    if (!Array.isArray(entry) || entry.length !== 2) throw new TypeError("each entry of a filter is [field, value]");
    const [field, given] = entry;
    const values = isList(given) ? [...given] : [given];
    // A field with no values is sent as such and refused, since without it every document would pass.
    for (const value of values.length > 0 ? values : [""]) all.push(`${field}=${value ?? ""}`);
  }
  return all;
}
