// Corrects a query, then types each line of standard input into a Suggest stream.
//
//   npm install
//   echo 'cordles scr' | node client.mjs 127.0.0.1:50051

import { once } from "node:events";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import grpc from "@grpc/grpc-js";
import loader from "@grpc/proto-loader";

const proto = fileURLToPath(new URL("../../proto/respell/v1/speller.proto", import.meta.url));
const { SpellerService } = grpc.loadPackageDefinition(loader.loadSync(proto, { defaults: true })).respell.v1;
const client = new SpellerService(process.argv[2] ?? "127.0.0.1:50051", grpc.credentials.createInsecure());

const correction = await promisify(client.correct.bind(client))({ query: "gardn hose" });
console.log("gardn hose ->", correction.suggestions[0].text);

// The stream is opened again when it breaks. Each message holds the whole box, so nothing is lost.
let stream = null;
let sequence = 0;

function open() {
  const opened = client.suggest();
  opened.on("error", () => {
    console.error("reconnecting");
    if (stream === opened) stream = null;
  });
  return opened;
}

async function type(text) {
  for (let attempt = 0; ; attempt++) {
    stream ??= open();
    stream.write({ text, sequence: ++sequence });
    try {
      return (await once(stream, "data"))[0].suggestions;
    } catch (error) {
      if (attempt === 6) throw error;
      await sleep(50 * 2 ** attempt);
    }
  }
}

for await (const line of createInterface({ input: process.stdin })) {
  let [text, suggestions] = ["", []];
  for (const key of line) suggestions = await type((text += key));
  console.log(line, "->", suggestions[0]?.text ?? "");
}
stream?.end();
