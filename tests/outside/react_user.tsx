// Uses the installed package from React. test_recipes.py checks its types and runs it, beside the manual's recipe.

import { useState } from "react";
import { createRoot } from "react-dom/client";
import { Search } from "./search";

function say(title: string): void {
  document.title = title;
}

function Replacing() {
  const [count, setCount] = useState(0);
  return (
    <>
      <respell-box server="http://127.0.0.1:50051" token="example-page-token" only-matching onrespell-take={({ detail }) => say(`Took ${detail.taken}`)}>
        <input key={count} aria-label={`Input ${count}`} />
      </respell-box>
      <button type="button" onClick={() => setCount(count + 1)}>Replace</button>
    </>
  );
}

// @ts-expect-error A setting has a type.
export const misuse = <respell-box server={3} />;

createRoot(document.querySelector("#recipe") as Element).render(<Search onSearch={(query) => say(`Searched for ${query}`)} />);
createRoot(document.querySelector("#replacing") as Element).render(<Replacing />);
