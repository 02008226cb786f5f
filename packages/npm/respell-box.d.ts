// biome-ignore-all lint/suspicious/noTsIgnore: Only a project with no React has an error in this import.

// @ts-ignore
import type { DetailedHTMLProps, HTMLAttributes } from "react";
import type { Correction, Hit } from "./dist/client.js";

/** The element's settings. One that is only on or off is on when it is there. */
export interface RespellBoxAttributes {
  server?: string;
  index?: string;
  limit?: number | string;
  field?: string;
  "only-matching"?: boolean | "";
  filter?: string;
  token?: string;
  record?: boolean | "";
  "record-token"?: string;
  user?: string;
  hits?: number | string;
  for?: string;
  results?: number | string;
  "only-results"?: boolean | "";
  "url-field"?: string;
  "image-field"?: string;
  "price-field"?: string;
  "detail-field"?: string;
  currency?: string;
  scope?: string;
  recent?: boolean | string;
  "full-screen"?: boolean | "";
  "hint-in"?: string;
  label?: string;
  "did-you-mean"?: string;
  shorter?: string;
  "scope-label"?: string;
  "guess-label"?: string;
  "empty-label"?: string;
  "error-label"?: string;
  "recent-label"?: string;
  "forget-label"?: string;
  "close-label"?: string;
}

export interface RespellBoxEvents {
  /** A suggestion was taken. Cancel it to keep the search from being made. */
  "respell-take": CustomEvent<{ query: string; taken: string; scope?: { field: string; value: string } }>;
  /** A result was chosen. Cancel it to keep its link from being followed. */
  "respell-open": CustomEvent<{ query: string; result: Hit }>;
  /** One of the page's own results was clicked. Cancel it to keep that from being recorded. */
  "respell-click": CustomEvent<{ query: string; document: string }>;
  /** A search was corrected. Cancel it to keep the hint from being shown. */
  "respell-correct": CustomEvent<Correction & { query: string }>;
  "respell-error": CustomEvent<Error & { status?: number }>;
}

declare global {
  interface HTMLElementTagNameMap {
    "respell-box": HTMLElement;
  }
  interface GlobalEventHandlersEventMap extends RespellBoxEvents {}
}

/** React 19 listens for the event that follows `on` in a property's name. */
type Listeners = { [Name in keyof RespellBoxEvents as `on${Name}`]?: (event: RespellBoxEvents[Name]) => void };

declare module "react" {
  namespace JSX {
    interface IntrinsicElements {
      "respell-box": Omit<DetailedHTMLProps<HTMLAttributes<HTMLElement>, HTMLElement>, "results"> & RespellBoxAttributes & Listeners;
    }
  }
}
