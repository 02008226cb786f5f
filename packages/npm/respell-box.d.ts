import type { Correction } from "./dist/client.js";

declare global {
  interface HTMLElementTagNameMap {
    "respell-box": HTMLElement;
  }
  interface GlobalEventHandlersEventMap {
    /** A suggestion was taken. Cancel it to keep the form from being sent. */
    "respell-take": CustomEvent<{ query: string; taken: string }>;
    /** A search was corrected. Cancel it to keep "did you mean" from being shown. */
    "respell-correct": CustomEvent<Correction & { query: string }>;
    "respell-error": CustomEvent<Error & { status?: number }>;
  }
}
