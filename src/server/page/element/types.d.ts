// The types that the element's modules share.

type Suggestion = import("../../../../packages/npm/src/messages.js").Suggestion;
type Hit = import("../../../../packages/npm/src/messages.js").Hit;
type Completion = import("../../../../packages/npm/src/messages.js").Completion;
type Correction = import("../../../../packages/npm/src/messages.js").Correction;

/** Gives a setting of an element, or else of the script tag. */
type Settings = (name: string) => string | undefined;

/** What the parts of one box have in common. */
interface Shared {
  box: HTMLElement;
  setting: Settings;
  server: import("./server.js").Server;
  recent: import("./recent.js").Recent;
  /** Sends an event to the page, and gives false if that cancels it. */
  tell: (name: string, detail: unknown) => boolean;
}

/** The text of a box. Its caret counts code points, and is absent at the end. */
interface Typed {
  text: string;
  caret?: number;
}

interface Scope {
  field: string;
  value: string;
}

/** A line of the list, and what taking it means. A note cannot be taken. */
interface Line extends Typed {
  kind: "suggestion" | "scope" | "recent" | "forget" | "result" | "note";
  element: HTMLElement;
  scope?: Scope;
  result?: Hit;
}
