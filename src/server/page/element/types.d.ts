// The types that the element's modules share.

type Suggestion = import("../../../../packages/npm/src/messages.js").Suggestion;
type Hit = import("../../../../packages/npm/src/messages.js").Hit;
type Completion = import("../../../../packages/npm/src/messages.js").Completion;
type Correction = import("../../../../packages/npm/src/messages.js").Correction;

/** Gives a setting of an element, or else of the script tag. */
type Settings = (name: string) => string | undefined;

/** A line of the list, and what taking it means. */
interface Line {
  kind: "suggestion" | "scope" | "recent" | "forget" | "result";
  element: HTMLElement;
  text: string;
  scope?: { field: string; value: string };
  result?: Hit;
}
