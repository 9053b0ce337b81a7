// The server has TLS, a token, one solve slot and one seat for evaluations.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { type AddressInfo, connect, createServer, type Socket } from "node:net";
import { after, test } from "node:test";

import { fromJsonString } from "@bufbuild/protobuf";
import { credentials, status } from "@grpc/grpc-js";

import { InstanceSchema, JobState, PlanningClient, type PlanningError, StopReason } from "../src/index.js";

const { TEST_ADDRESS, TEST_CA, TEST_INSTANCE, TEST_TOKEN } = process.env;
assert(TEST_ADDRESS && TEST_CA && TEST_INSTANCE, "these tests need the server that scripts/test --all-clients starts");

const BRIEF = { workLimit: 20_000n };
const ENDLESS = { timeLimit: { seconds: 3600n } };
const tls = credentials.createSsl(readFileSync(TEST_CA));
const instance = fromJsonString(InstanceSchema, readFileSync(TEST_INSTANCE, "utf8"));
const client = new PlanningClient(TEST_ADDRESS, { credentials: tls, token: TEST_TOKEN });
after(() => client.close());

async function all<Step>(search: AsyncIterable<Step>): Promise<Step[]> {
  const steps = [];
  for await (const step of search) {
    steps.push(step);
  }
  return steps;
}

const result = async <Step>(search: AsyncIterable<Step>) => (await all(search)).at(-1)!;

test("streams cheaper plans, and then the result", async () => {
  const steps = await all(client.solve(instance, BRIEF));
  const last = steps.pop()!;
  const costs = steps.map((step) => step.evaluation!.totalCost);
  assert(costs.length > 0 && costs.every((cost, i) => i === 0 || cost < costs[i - 1]));
  assert.equal(last.status!.stoppedBy, StopReason.WORK_LIMIT);
  assert.deepEqual(await client.evaluate(instance, last.plan!), last.evaluation);
});

test("a slow reader still gets the result", async () => {
  let last;
  for await (last of client.solve(instance, BRIEF)) {
    await new Promise((resolve) => setTimeout(resolve, 100));
  }
  assert.equal(last!.status!.stoppedBy, StopReason.WORK_LIMIT);
});

test("repairs an infeasible plan", async () => {
  assert(!(await client.evaluate(instance, {})).feasible);
  assert((await result(client.improve(instance, {}, BRIEF))).evaluation!.feasible);
});

test("replans around an outage", async () => {
  const plan = (await result(client.solve(instance, BRIEF))).plan!;
  const { start } = plan.campaigns.at(-1)!;
  const outage = { kind: { case: "unitDown" as const, value: { unit: "dryer", start, end: start + 50 } } };
  const last = await result(client.replan(instance, plan, { now: 1, events: [outage] }, { ...BRIEF, changePrice: 7 }));
  assert((await client.evaluate(last.instance!, last.plan!)).feasible);
  assert(!(await client.evaluate(last.instance!, plan)).feasible);
  assert(last.difference!.changed.length > 0);
  assert.equal(last.changePrice, 7);
});

test("promises an order, traces it, hands it over and rolls on", async () => {
  const given = { instance, plan: (await result(client.solve(instance, BRIEF))).plan!, options: BRIEF };
  const answer = await client.promise({ ...given, product: "api-fine", quantity: 20, due: 3000, salesOrder: "new" });
  assert(answer.onTime);
  const booked = { instance: answer.instance!, plan: answer.plan! };
  const { links } = await client.trace({ ...booked, question: { case: "upstream", value: "new" } });
  assert(links.some((link) => link.user === "new") && links.every((link) => link.userKind !== "demand"));
  assert.equal((await client.handover(booked.instance, booked.plan)).fulfilments[0].promised, 3000);
  const rolled = await result(client.roll({ ...booked, to: 168, options: BRIEF }));
  assert.equal(rolled.instance!.salesOrders[0].due, 3000 - 168);
  assert((await client.evaluate(rolled.instance!, rolled.plan!)).feasible);
});

test("a job is watched to its end through a broken connection", { timeout: 60_000 }, async () => {
  const sockets: Socket[] = [];
  const relay = createServer((near) => {
    const far = connect(Number(TEST_ADDRESS.split(":")[1]), "127.0.0.1");
    sockets.push(...[near, far].map((socket) => socket.on("error", () => {})));
    near.pipe(far).pipe(near);
  });
  await new Promise<void>((resolve) => relay.listen(0, "127.0.0.1", resolve));
  const address = `localhost:${(relay.address() as AddressInfo).port}`;
  const relayed = new PlanningClient(address, { credentials: tls, token: TEST_TOKEN });
  try {
    const { id } = await relayed.jobs.submit({ kind: { case: "solve", value: { instance, options: ENDLESS } } });
    const states = [];
    for await (const job of relayed.jobs.watch(id)) {
      states.push(job.state);
      if (job.plan && job.state === JobState.RUNNING) {
        sockets.splice(0).forEach((socket) => socket.destroy());
        await client.jobs.cancel(id);
      }
    }
    assert.equal(states.at(-1), JobState.CANCELLED);
    assert((await relayed.jobs.get(id)).evaluation!.feasible);
    await client.jobs.delete(id);
    assert.deepEqual(await all(client.jobs.list()), []);
  } finally {
    relayed.close();
    relay.close();
  }
});

test("bounds and inspects a plant, and explains, compares and draws its plans", async () => {
  const { plan, evaluation } = await result(client.solve(instance, BRIEF));
  const options = { timeLimit: { seconds: 1n } };
  assert((await client.bound({ instance, options })).lowerBound < evaluation!.totalCost);
  assert.equal((await client.inspect({ instance })).loads.length, instance.units.length);
  assert((await client.explain({ instance, plan: {} })).deficits.length > 0);
  assert.equal((await client.diff({ instance, plan, before: {} })).difference!.added.length, plan!.campaigns.length);
  assert.match((await client.report({ instance, plan })).html, /^<!doctype html>/i);
});

test("solves scenarios, and writes and reads a workbook", async () => {
  const change = { kind: { case: "pricesScaled", value: { factor: 2 } } } as const;
  const study = { scenarios: [{ name: "dear", changes: [change] }] };
  const { comparison } = await client.scenarios({ instance, study, seeds: 1, options: { workLimit: 2000n } });
  assert(comparison!.results[1]!.change! > 0);
  const { kind } = await client.readTables({ files: (await client.writeTables({ instance })).files });
  assert.equal(kind.case === "instance" && kind.value.products.length, instance.products.length);
});

test("leaving the loop and aborting each free the slot", { timeout: 60_000 }, async () => {
  for await (const _ of client.solve(instance, ENDLESS)) {
    break;
  }
  const controller = new AbortController();
  for await (const _ of client.solve(instance, ENDLESS, { signal: controller.signal })) {
    controller.abort();
  }
  assert((await result(client.solve(instance, BRIEF))).evaluation!.feasible);
});

test("a deadline ends with a plan", async () => {
  const last = await result(client.solve(instance, ENDLESS, { deadline: new Date(Date.now() + 4000) }));
  assert.equal(last.status!.stoppedBy, StopReason.DEADLINE);
});

test("an evaluator outlives bad input and the loss of its stream", async () => {
  const { plan, evaluation } = await result(client.solve(instance, BRIEF));
  const evaluator = client.evaluator(instance);
  const [empty, good] = await Promise.all([evaluator.evaluate({}), evaluator.evaluate(plan!)]);
  assert(!empty.feasible);
  assert.deepEqual(good, evaluation);
  await client.evaluate(instance, plan!); // takes the only seat
  assert.deepEqual(await evaluator.evaluate(plan!), evaluation);
  await assert.rejects(
    evaluator.evaluate({ campaigns: [{ process: "none", batches: 1 }] }),
    (error: PlanningError) => error.faults[0].field === "plan.campaigns[0].process",
  );
  assert((await evaluator.evaluate(plan!)).feasible);
  await evaluator.close();
});

async function refusal(faults: number): Promise<PlanningError> {
  const bad = Array.from({ length: faults }, (_, i) => ({ id: `${"ä".repeat(70)} ${i}`, initialStock: -1 }));
  const request = { horizon: { periods: 1, periodLength: 1 }, products: bad };
  return all(client.solve(request, BRIEF)).then(() => assert.fail("the call succeeded"), (error) => error);
}

test("reports every fault", async () => {
  const error = await refusal(100);
  assert.equal(error.code, status.INVALID_ARGUMENT);
  assert.equal(error.faults.length, 100);
  assert.equal(error.faults[99].field, "instance.products[99].initial_stock");
  assert(error.requestId);
});

test("counts the faults that Node could not receive", async () => {
  const { faults } = await refusal(900);
  assert.match(faults.at(-1)!.description, new RegExp(`^${900 - (faults.length - 1)} more faults`));
});

test("a wrong token is refused, and none is sent unencrypted by accident", async () => {
  const stranger = new PlanningClient(TEST_ADDRESS, { credentials: tls, token: "wrong" });
  await assert.rejects(stranger.evaluate(instance, {}), { name: "PlanningError", code: status.UNAUTHENTICATED });
  stranger.close();
  assert.throws(() => new PlanningClient(TEST_ADDRESS, { token: "secret" }), TypeError);
});
