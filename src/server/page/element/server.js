// The calls to respell.

import { script } from "./settings.js";

const PATIENCE_MS = 4000;
/** Answers are kept long enough for backspace, and not so long that a deleted document lingers. */
const REMEMBERED_MS = 30_000;
/** The server refuses a longer `history`. */
const HISTORY_BYTES = 4096;

/** @param {string[]} searches Gives the latest of them that fit in one request. */
function historyOf(searches) {
  const history = [];
  let bytes = 0;
  for (const search of searches) {
    bytes += new TextEncoder().encode(search).length;
    if (bytes <= HISTORY_BYTES) history.push(search);
  }
  return history;
}

/** A random name for this browser, by which the privacy threshold counts people. Without storage there is none. */
function visitor() {
  try {
    const name = localStorage.getItem("respell-user") ?? crypto.getRandomValues(new Uint32Array(3)).join("-");
    localStorage.setItem("respell-user", name);
    return name;
  } catch {
    return "";
  }
}

export class Server {
  #setting;
  #report;
  /** @type {Map<string, Promise<Completion | undefined>>} */
  #remembered = new Map();

  /**
   * @param {Settings} setting
   * @param {(error: unknown) => void} report Is told of each call that fails. That call then gives nothing.
   */
  constructor(setting, report) {
    this.#setting = setting;
    this.#report = report;
  }

  /** @type {(typed: Typed, recent: string[]) => Promise<Completion | undefined>} */
  async complete({ text, caret }, recent) {
    const history = historyOf(recent);
    const parameters = this.#parameters({ text }, ["limit", "results", "scope"]);
    if (caret !== undefined) parameters.set("caret", `${caret}`);
    const key = JSON.stringify([this.#setting("server"), this.#setting("token"), `${parameters}`, history]);
    let asked = this.#remembered.get(key);
    if (!asked) {
      // Earlier searches go in a body, which proxies do not log. As plain text, it needs no preflight.
      asked = this.#ask("complete", parameters, history.length > 0 ? { method: "POST", body: JSON.stringify({ history }) } : {});
      this.#remembered.set(key, asked);
      setTimeout(() => this.#remembered.delete(key), REMEMBERED_MS);
    }
    const answer = await asked;
    if (!answer) this.#remembered.delete(key);
    return answer;
  }

  /** @type {(query: string) => Promise<Correction | undefined>} */
  correct(query) {
    return this.#ask("correct", this.#parameters({ query }, []), {});
  }

  /** @param {{ query: string, taken?: string, hits?: number, document?: string }} search */
  record(search) {
    // A `page` token or a signed one tells the server who is searching, so the browser keeps no name.
    const isNamedByToken = this.#setting("record") !== undefined;
    const token = this.#setting(isNamedByToken ? "token" : "record-token");
    const user = isNamedByToken ? undefined : token && (this.#setting("user") ?? visitor());
    if (!isNamedByToken && !user) return;
    const body = JSON.stringify({ index: this.#setting("index") ?? "", searches: [{ ...search, user }] });
    this.#send("searches", new URLSearchParams(), token, { method: "POST", body, keepalive: true });
  }

  /** @type {(values: Record<string, string>, settings: string[]) => URLSearchParams} */
  #parameters(values, settings) {
    const parameters = new URLSearchParams(values);
    for (const name of ["index", "field", ...settings]) {
      const value = this.#setting(name);
      if (value) parameters.set(name, value);
    }
    if (this.#setting("only-matching") !== undefined) parameters.set("onlyMatching", "true");
    for (const [field, value] of new URLSearchParams(this.#setting("filter"))) parameters.append("filter", `${field}=${value}`);
    return parameters;
  }

  /**
   * @param {string} call
   * @param {URLSearchParams} parameters
   * @param {RequestInit} options
   */
  #ask(call, parameters, options) {
    return this.#send(call, parameters, this.#setting("token"), { ...options, signal: AbortSignal.timeout(PATIENCE_MS) });
  }

  /**
   * @param {string} call
   * @param {URLSearchParams} parameters
   * @param {string | undefined} token
   * @param {RequestInit} options
   */
  async #send(call, parameters, token, options) {
    try {
      const server = this.#setting("server") ?? new URL(".", script?.src ?? location.origin).href;
      const url = new URL(`${server.replace(/\/$/, "")}/v1/${call}`, document.baseURI);
      url.search = `${parameters}`;
      // To another origin, a header costs a preflight for each new URL. Recording takes a token only in a header.
      const headers = new Headers();
      if (token && url.origin !== location.origin && call !== "searches") url.searchParams.set("token", token);
      else if (token) headers.set("authorization", `Bearer ${token}`);
      const response = await fetch(url, { headers, credentials: "same-origin", ...options });
      const answer = await response.json();
      if (response.ok) return answer;
      console.warn(`respell: ${answer.message}`);
      this.#report(Object.assign(new Error(answer.message), { status: response.status }));
    } catch (error) {
      this.#report(error);
    }
  }
}
