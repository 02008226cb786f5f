// A client for respell's HTTP API, for Node and for browsers. A page may only correct, complete and record.

import { conditions } from "./filter.js";
import type { CompleteOptions, Completion, Correction, Document, Insights, Options, Rules, Search, Suggestion } from "./messages.js";

export type * from "./messages.js";
export { signToken } from "./token.js";

/** A refusal by the server. */
export class RespellError extends Error {
  override name = "RespellError";

  constructor(
    message: string,
    /** The HTTP status. */
    readonly status: number,
  ) {
    super(message);
  }
}

/** The text of a box, with its caret if that is not at the end. */
export type Keystroke = string | { text: string; caret?: number };

/** One index of one server. */
export class Client {
  readonly #url: string;
  readonly #index: string;
  readonly #headers: Record<string, string>;

  constructor(url = "http://127.0.0.1:50051", { index = "default", token }: { index?: string; token?: string } = {}) {
    this.#url = url.replace(/\/$/, "");
    this.#index = index;
    this.#headers = token ? { authorization: `Bearer ${token}` } : {};
  }

  async #fetch<Answer>(path: string, options: RequestInit): Promise<Answer> {
    const response = await fetch(`${this.#url}/v1/${path}`, { headers: this.#headers, ...options });
    if (response.ok) return response.json();
    // A proxy's own errors are not JSON.
    const refusal = await response.json().catch(() => ({ message: response.statusText }));
    throw new RespellError(refusal.message, response.status);
  }

  #post<Answer>(path: string, message: object, options: RequestInit = {}): Promise<Answer> {
    return this.#fetch(path, { method: "POST", body: JSON.stringify({ ...message, index: this.#index }), ...options });
  }

  async #ask<Answer>(path: string, message: object, { filter = {}, signal, ...options }: Options): Promise<Answer> {
    return this.#post(path, { ...options, ...message, filter: conditions(filter) }, { signal });
  }

  /** Corrects a finished query. */
  correct(query: string, options: Options & { eagerness?: number } = {}): Promise<Correction> {
    return this.#ask("correct", { query }, options);
  }

  /** Completes the whole text of a search box. The answer can also be used as its list of suggestions. */
  async complete(text: string, options: CompleteOptions = {}): Promise<Completion & Suggestion[]> {
    const completion = await this.#ask<Completion>("complete", { text }, options);
    return Object.assign([...completion.suggestions], completion);
  }

  /**
   * Completes a box keystroke by keystroke. Texts that come while one is being answered are dropped
   * but for the newest, which is always answered.
   */
  async *suggest(
    texts: AsyncIterable<Keystroke> | Iterable<Keystroke>,
    options: CompleteOptions = {},
  ): AsyncGenerator<Completion & { text: string }> {
    const inbox: { newest?: Exclude<Keystroke, string>; hasEnded: boolean; wake: () => void } = { hasEnded: false, wake: () => {} };
    const reading = (async () => {
      for await (const text of texts) {
        if (inbox.hasEnded) break;
        inbox.newest = typeof text === "string" ? { text } : text;
        inbox.wake();
      }
    })();
    const end = () => {
      inbox.hasEnded = true;
      inbox.wake();
    };
    reading.then(end, end);
    try {
      while (inbox.newest !== undefined || !inbox.hasEnded) {
        const box = inbox.newest;
        inbox.newest = undefined;
        if (box) yield { text: box.text, ...(await this.#ask<Completion>("complete", box, options)) };
        else await new Promise<void>((wake) => Object.assign(inbox, { wake }));
      }
      await reading;
    } finally {
      end();
    }
  }

  /** Adds documents, each in place of any that has its id. */
  async upsert(documents: Document[], { createIndex = false } = {}): Promise<{ added: number; replaced: number }> {
    const counts = await this.#post<{ added: string; replaced: string }>("documents", { documents, createIndex });
    return { added: Number(counts.added), replaced: Number(counts.replaced) };
  }

  /** Changes the fields that each has in the document of its id, and keeps the others. `null` clears one. */
  async update(documents: Document[]): Promise<{ updated: number; removed: number; missing: string[] }> {
    const done = await this.#post<{ updated: string; removed: string; missing: string[] }>("documents/update", { documents });
    return { updated: Number(done.updated), removed: Number(done.removed), missing: done.missing };
  }

  /** Deletes documents, and gives how many there were. */
  async delete(ids: (string | number)[]): Promise<number> {
    return Number((await this.#post<{ deleted: string }>("documents/delete", { ids: ids.map(String) })).deleted);
  }

  /** Records searches in the order in which they were made, and gives their number. With `keepalive`, a few outlive the page. */
  async record(searches: Search[], { keepalive = false } = {}): Promise<number> {
    const sent = searches.map(({ time, document, ...rest }) => ({ ...rest, time: time && Math.floor(time.getTime() / 1000), document: document?.toString() }));
    return Number((await this.#post<{ recorded: string }>("searches", { searches: sent }, { keepalive })).recorded);
  }

  /** Erases one user's searches, and tells whether there were any. */
  async erase(user: string): Promise<boolean> {
    return (await this.#post<{ erased: boolean }>("searches/erase", { user })).erased;
  }

  /** Replaces the rules that were set this way before. */
  async setRules(rules: Rules): Promise<void> {
    await this.#post("rules", rules);
  }

  /** The rules in force. */
  async rules(): Promise<Required<Rules>> {
    type Listed = Omit<Required<Rules>, "synonyms" | "expand"> & { synonyms: { words: string[] }[]; expand: Record<string, { words: string[] }> };
    const rules = await this.#fetch<Listed>(`rules?${new URLSearchParams({ index: this.#index })}`, {});
    const expand = Object.fromEntries(Object.entries(rules.expand).map(([text, others]) => [text, others.words]));
    return { ...rules, synonyms: rules.synonyms.map((group) => group.words), expand };
  }

  /** Adds and removes some rules, and keeps the others. */
  changeRules(change: { add?: Rules; remove?: Rules }): Promise<{ added: number; removed: number }> {
    return this.#post("rules/change", change);
  }

  /** What people searched for, misspelled and could not find. */
  insights({ limit = 10, days = 7 } = {}): Promise<Insights> {
    return this.#fetch(`insights?${new URLSearchParams({ index: this.#index, limit: `${limit}`, days: `${days}` })}`, {});
  }
}
