// Uses the installed package. test_packages.py runs it.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { Client, RespellError, signToken } from "respell";
// With no page, as in rendering on a server, the element does nothing.
import "respell/respell-box";

const [url, token] = process.argv.slice(2);
const client = new Client(url, { token });

assert.equal((await client.correct("gardn hose")).suggestions[0].text, "garden hose");
assert.deepEqual((await client.correct("gardn hose")).searchFor, ["garden hose", "gardn hose"]);

const answers = [];
for await (const answer of client.suggest(["c", "cord", "cordles s", "cordles scr"], { limit: 2 })) answers.push(answer);
assert.equal(answers.at(-1).text, "cordles scr");
assert.equal(answers.at(-1).suggestions[0].text, "cordless screwdriver");
assert.equal((await client.complete("cordless c saw", { caret: 10 }))[0].text, "cordless circular saw");
for await (const answer of client.suggest([{ text: "g hose", caret: 1 }])) answers.push(answer);
assert.deepEqual([answers.at(-1).text, answers.at(-1).suggestions[0].text], ["g hose", "garden hose"]);

assert.deepEqual(await client.upsert([{ id: 201, title: "Velmont birdbath", tags: ["copper", 3] }]), { added: 1, replaced: 0 });
assert.deepEqual(await client.update([{ id: 201, tags: null }, { id: 202, price: 1 }]), { updated: 1, removed: 0, missing: ["202"] });
assert.equal((await client.complete("velmont bi"))[0].text, "velmont birdbath");
assert.equal(await client.delete([201, 202]), 1);

assert.equal(await client.record(["ann", "bo", "cy"].map((user) => ({ query: "snow shovel", user, hits: 0, time: new Date() }))), 3);
assert.deepEqual((await client.insights()).notFound.map(({ query, users }) => [query, users]), [["snow shovel", 3]]);
assert.equal(await client.erase("ann"), true);
await client.record(["bo", "cy", "di"].map((user) => ({ query: "zqx", user, document: 7 })));
assert.equal((await client.complete("zqx", { results: 1 })).results[0].id, "7");

await client.setRules({ replace: { tap: "faucet" } });
assert.equal((await client.correct("kitchen tap")).suggestions[0].text, "kitchen faucet");
assert.deepEqual(await client.changeRules({ add: { synonyms: [["hose", "hosepipe"]] }, remove: { replace: { tap: "faucet" } } }), { added: 1, removed: 1 });
await client.changeRules({ add: { expand: { lighting: ["lamp"] } } });
const { synonyms, replace, expand } = await client.rules();
assert.deepEqual(expand, { lighting: ["lamp"] });
assert.deepEqual([synonyms, replace], [[["hose", "hosepipe"]], {}]);
await assert.rejects(new Client(url).correct("hose"), (error) => error instanceof RespellError && error.status === 401);

const office = new Client(url, { index: "office", token });
const shown = async (asker, filter) => (await asker.complete("vel", { filter })).map(({ text }) => text).sort();
assert.deepEqual(await shown(office, {}), ["velbrook", "velmont"]);
for (const filter of [{ acl: "staff" }, new Map([["acl", ["staff"]]]), new URLSearchParams("acl=staff&acl=x"), { acl: new Set(["staff"]) }]) {
  assert.deepEqual(await shown(office, filter), ["velmont"]);
}
for (const filter of ["acl=staff", ["acl=staff"], Promise.resolve({ acl: "staff" }), null, 3]) {
  await assert.rejects(office.correct("vel", { filter }), TypeError);
}
await assert.rejects(shown(office, new Map([["acl", []]])), { status: 400 });
const rich = await office.complete("vel", { filter: { acl: "staff" }, results: 3, scope: "floor", history: ["velvet"] });
assert.deepEqual(rich.results.map(({ id, title }) => [id, title]), [["1", "velmont"]]);
assert.deepEqual(rich.results[0].matches, [{ start: 0, end: 7 }]);
assert.deepEqual(rich.suggestions.map(({ text, scopes }) => [text, scopes]), [["velvet", []], ["velmont", [{ value: "top", documents: 1 }]]]);

const key = readFileSync("key", "utf8");
const signed = async (claims) => new Client(url, { index: "office", token: await signToken(key, { index: "office", ...claims }) });
const zoe = await signed({ filter: new Map([["acl", "staff"]]), user: "zoë" });
assert.deepEqual(await shown(zoe), ["velmont"]);
assert.deepEqual(await shown(zoe, { acl: ["board", "staff"] }), ["velmont"]);
assert.equal(await zoe.record([{ query: "velmont" }]), 1);
assert.equal(await office.erase("zoë"), true);
await assert.rejects(shown(await signed({ seconds: -1 })), { status: 401 });
await assert.rejects(signToken("short"), /32 or more/);
for (const filter of [{}, { acl: [] }, null, undefined]) await assert.rejects(signToken(key, { filter }), /lacks a value/);
await assert.rejects(signToken(key, { filters: { acl: "staff" } }), /unknown/);
