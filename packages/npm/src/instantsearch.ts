// Puts respell in front of the `searchClient` of InstantSearch, whatever engine is behind that.

import type { Client, Options } from "./client.js";
import { Recorder } from "./recorder.js";
import { textsFor } from "./texts.js";

/** Long enough for a round trip or two on a phone, and short enough that the grid still follows the keys. */
const TIMEOUT_MS = 600;

export interface WrapperOptions extends Pick<Options, "field" | "filter"> {
  /** Record searches, their hits, and clicks in elements that have `data-respell-document`. */
  record?: boolean;
  /** With a `record` token, who is searching. A `page` token or a signed one says that by itself. */
  user?: string;
  /** After this many milliseconds with no answer from respell, the search is made as typed. */
  timeout?: number;
}

/** What InstantSearch's results have as `respell`, where they are those of another text than the one that was typed. */
export interface Searched {
  typed: string;
  searched: string;
}

interface Request {
  /** It is `facet` for a search among a facet's values. */
  type?: string;
  params?: { query?: string; insistOn?: string; facetFilters?: unknown; numericFilters?: unknown; tagFilters?: unknown };
}

interface Response {
  results: { nbHits?: number; hits?: unknown[]; respell?: Searched }[];
}

interface Engine {
  search(requests: Request[], ...rest: unknown[]): Promise<Response>;
  searchForFacetValues?(requests: Request[], ...rest: unknown[]): Promise<unknown>;
}

/** One text in the box, through all of its pages and refinements. */
interface Search {
  typed: string;
  isInsisted: boolean;
  texts: Promise<string[]>;
  /** The first of them that had hits, and how many the query is recorded with. */
  chosen?: { text: string; hits: number };
}

/** The requests with `text` in place of what was typed. One that has a query of its own keeps it. */
function rewritten(requests: Request[], typed: string, text: string): Request[] {
  return requests.map((request) => {
    const { insistOn, ...params } = request.params ?? {};
    return { ...request, params: params.query === typed ? { ...params, query: text } : params };
  });
}

/** The request without the searcher's refinements, if it has any. The page's own `filters` stay. */
function unrefined(request: Request): Request | undefined {
  const { facetFilters, numericFilters, tagFilters, ...params } = request.params ?? {};
  const isRefined = [facetFilters, numericFilters, tagFilters].flat(2).some(Boolean);
  return isRefined ? { ...request, params } : undefined;
}

function countHits({ results: [first] }: Response): number {
  return first?.nbHits ?? first?.hits?.length ?? 0;
}

/** Tries a search's texts until one has hits for `main`, and gives the engine's response for that one. */
async function choose(search: Search, main: Request, requests: Request[], send: Engine["search"]) {
  const { typed } = search;
  const whole = unrefined(main);
  let asTyped: Response | undefined;
  for (const text of await search.texts) {
    const response = await send(rewritten(requests, typed, text));
    // A refinement may be taken off again, so it must not decide which text is searched for.
    const hits = countHits(response) || (whole ? countHits(await send(rewritten([whole], typed, text))) : 0);
    if (hits > 0) {
      // The hits of a shorter query are not those of the search, which had none.
      search.chosen ??= { text, hits: asTyped ? 0 : hits };
      return { text, response };
    }
    if (text === typed) asTyped = response;
  }
  search.chosen ??= { text: typed, hits: 0 };
  return { text: typed, response: asTyped ?? (await send(rewritten(requests, typed, typed))) };
}

/**
 * A search client that searches for what respell advises. The search parameter `insistOn` names a query that is to be
 * searched for as typed.
 */
export function withRespell<SearchClient extends { search(requests: never): Promise<unknown> }>(
  searchClient: SearchClient,
  respell: Client,
  { record = false, user, timeout = TIMEOUT_MS, ...options }: WrapperOptions = {},
): SearchClient {
  const engine = searchClient as unknown as Engine;
  // On a server that renders pages there is no searcher to record.
  const isInPage = typeof window !== "undefined";
  const recorder = record && isInPage ? new Recorder(respell, user) : undefined;
  // <respell-box> need not ask "Did you mean" about what has been searched for.
  if (isInPage) window.addEventListener("respell-correct", (event) => event.preventDefault());
  let latest: Search | undefined;

  function searchOf({ params }: Request): Search {
    const typed = params?.query ?? "";
    const isInsisted = params?.insistOn === typed;
    if (latest?.typed !== typed || latest.isInsisted !== isInsisted) {
      const isAsTyped = isInsisted || !typed.trim();
      const texts = isAsTyped ? Promise.resolve([typed]) : textsFor(respell, typed, { ...options, signal: AbortSignal.timeout(timeout) });
      latest = { typed, isInsisted, texts };
      recorder?.begin();
    }
    return latest;
  }

  /** A facet's values are looked for among the hits that are shown. */
  function forFacetValues(requests: Request[]): Request[] {
    const typed = latest?.typed ?? "";
    return rewritten(requests, typed, latest?.chosen?.text ?? typed);
  }

  const wrapper: Engine = Object.create(engine);
  wrapper.search = async (requests, ...rest) => {
    const send = (sent: Request[]) => engine.search(sent, ...rest);
    const [main] = requests;
    if (!main || main.type === "facet") return send(forFacetValues(requests));
    const search = searchOf(main);
    const { typed, chosen } = search;
    const { text, response } = chosen
      ? { text: chosen.text, response: await send(rewritten(requests, typed, chosen.text)) }
      : await choose(search, main, requests, send);
    if (search === latest) recorder?.show({ query: typed, hits: search.chosen?.hits });
    if (text === typed) return response;
    // The engine's client may keep its response for another search, so that stays as it is.
    const results = response.results.map((result, at) => (requests[at]?.params?.query === typed ? { ...result, respell: { typed, searched: text } } : result));
    return { ...response, results };
  };
  const { searchForFacetValues } = engine;
  if (searchForFacetValues) {
    // Algolia's fifth client has another call of this name, which takes no list, and which InstantSearch does not use.
    wrapper.searchForFacetValues = (requests, ...rest) => searchForFacetValues.call(engine, Array.isArray(requests) ? forFacetValues(requests) : requests, ...rest);
  }
  return wrapper as unknown as SearchClient;
}
