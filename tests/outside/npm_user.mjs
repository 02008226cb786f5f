// Uses the installed package. test_packages.py runs it.

import assert from "node:assert/strict";
import { Client, RespellError } from "respell";
// With no page, as in rendering on a server, the element does nothing.
import "respell/respell-box";

const [url, token] = process.argv.slice(2);
const client = new Client(url, { token });

assert.equal((await client.correct("gardn hose")).suggestions[0].text, "garden hose");

const answers = [];
for await (const answer of client.suggest(["c", "cord", "cordles s", "cordles scr"], { limit: 2 })) answers.push(answer);
assert.equal(answers.at(-1).text, "cordles scr");
assert.equal(answers.at(-1).suggestions[0].text, "cordless screwdriver");

assert.deepEqual(await client.upsert([{ id: 201, title: "Velmont birdbath", tags: ["copper", 3] }]), { added: 1, replaced: 0 });
assert.equal((await client.complete("velmont bi"))[0].text, "velmont birdbath");
assert.equal(await client.delete([201, 202]), 1);

assert.equal(await client.record(["ann", "bo", "cy"].map((user) => ({ query: "snow shovel", user, hits: 0, time: new Date() }))), 3);
assert.deepEqual((await client.insights()).notFound.map(({ query, users }) => [query, users]), [["snow shovel", 3]]);
assert.equal(await client.erase("ann"), true);

await client.setRules({ replace: { tap: "faucet" } });
assert.equal((await client.correct("kitchen tap")).suggestions[0].text, "kitchen faucet");
await assert.rejects(new Client(url).correct("hose"), (error) => error instanceof RespellError && error.status === 401);
