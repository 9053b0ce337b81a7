export { type CallOptions, type ClientOptions, PlanningClient } from "./client.js";
export { type Fault, PlanningError } from "./errors.js";
export type { Evaluator } from "./evaluator.js";
export * from "./gen/apiplan/v1/evaluation_pb.js";
export * from "./gen/apiplan/v1/instance_pb.js";
export * from "./gen/apiplan/v1/plan_pb.js";
export * from "./gen/apiplan/v1/planning_service_pb.js";
export * from "./gen/apiplan/v1/search_pb.js";
