// Plans a plant for three seconds. Arguments: ADDRESS INSTANCE.json PLAN.json
import { readFileSync, writeFileSync } from "node:fs";

import { fromJsonString, toJsonString } from "@bufbuild/protobuf";

import { InstanceSchema, Outcome, PlanningClient, PlanningError, PlanSchema } from "./src/index.js";

const [address, instanceFile, planFile] = process.argv.slice(2);
const instance = fromJsonString(InstanceSchema, readFileSync(instanceFile, "utf8"));
const client = new PlanningClient(address);
try {
  for await (const { plan, evaluation, status } of client.solve(instance, { timeLimit: { seconds: 3n } })) {
    console.log(`${Outcome[status!.outcome]}: ${evaluation!.totalCost.toFixed(2)}`);
    writeFileSync(planFile, toJsonString(PlanSchema, plan!));
  }
} catch (error) {
  if (!(error instanceof PlanningError)) {
    throw error;
  }
  console.error([error.message, ...error.faults.map((fault) => fault.description)].join("\n  "));
  process.exitCode = 1;
} finally {
  client.close();
}
