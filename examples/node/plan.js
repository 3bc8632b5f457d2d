// Streams a solve and a re-optimization, knowing nothing but the proto files.
//
//   npm install && node plan.js 127.0.0.1:50051

import { fileURLToPath } from "node:url";
import grpc from "@grpc/grpc-js";
import protoLoader from "@grpc/proto-loader";

const definition = protoLoader.loadSync("ringgroom/v1/planner.proto", {
  includeDirs: [fileURLToPath(new URL("../../proto", import.meta.url))],
  enums: String,
  longs: Number,
  defaults: true,
});
const { PlannerService } = grpc.loadPackageDefinition(definition).ringgroom.v1;

const problem = {
  ring: { nodes: ["Leeds", "York", "Hull", "Derby"], architecture: "ARCHITECTURE_BLSR2" },
  granularity: { lineRate: "STM-16" },
  demands: [
    { id: "leeds-hull", source: "Leeds", target: "Hull", rate: "STM-1", count: 5 },
    { id: "leeds-york", source: "Leeds", target: "York", rate: "STM-4" },
  ],
};
const options = { workLimit: 2 };
const changes = [
  { upserted: [{ id: "york-derby", source: "York", target: "Derby", rate: "STM-1", count: 2 }] },
  { upserted: [{ id: "typo", source: "Leeds", target: "Darby", rate: "STM-1" }] },
  { removedIds: ["leeds-york"], maxMoves: 5 },
];

// A plan is a map from circuit to assignment. It is whole after a delta that has a summary.
function applyDelta(plan, delta) {
  const key = (assignment) => `${assignment.demandId}#${assignment.circuit}`;
  for (const assignment of delta.removed) plan.delete(key(assignment));
  for (const assignment of delta.assigned) plan.set(key(assignment), assignment);
}

function describe(plan, summary) {
  return `${plan.size} circuits on ${summary.adms} ADMs, bound ${summary.lowerBound}`;
}

async function solve(client) {
  const plan = new Map();
  for await (const { update } of client.streamSolve({ problem, options })) {
    if (update.delta) applyDelta(plan, update.delta);
    if (update.delta?.summary) console.log(`better plan: ${describe(plan, update.delta.summary)}`);
    if (update.done) console.log(`solved: ${describe(plan, update.done)}`);
  }
  return { assignments: [...plan.values()] };
}

// Sends each change once the one before is answered: sending it sooner would cut that one short.
async function reoptimize(client, planInService) {
  const plan = new Map();
  const stream = client.reoptimize();
  const baseline = { plan: planInService, maxMoves: 0 };
  stream.write({ sequence: 0, start: { problem, options, baseline } });
  for await (const { sequence, update, rejection } of stream) {
    const name = sequence === 0 ? "start" : `change ${sequence}`;
    if (update?.delta) applyDelta(plan, update.delta);
    if (rejection) console.log(`${name} rejected: ${rejection.reason}`);
    else if (update.done) console.log(`${name}: ${describe(plan, update.done)}`);
    else continue;
    if (sequence === changes.length) stream.end();
    else stream.write({ sequence: sequence + 1, change: changes[sequence] });
  }
}

const address = process.argv[2] ?? "127.0.0.1:50051";
const client = new PlannerService(address, grpc.credentials.createInsecure());
try {
  await reoptimize(client, await solve(client));
} finally {
  client.close();
}
