import type { MessageInitShape } from "@bufbuild/protobuf";
import { type ChannelCredentials, Client, type ClientReadableStream, credentials, Metadata } from "@grpc/grpc-js";

import { translated } from "./errors.js";
import { Evaluator } from "./evaluator.js";
import type { Evaluation } from "./gen/apiplan/v1/evaluation_pb.js";
import type { DisruptionSchema } from "./gen/apiplan/v1/events_pb.js";
import type { InstanceSchema } from "./gen/apiplan/v1/instance_pb.js";
import type { PlanSchema } from "./gen/apiplan/v1/plan_pb.js";
import {
  EvaluateResponseSchema,
  type HandoverResponse,
  PlanningService,
  type PromiseResponse,
  type ReplanResponse,
  ReplanResponseSchema,
  type RollResponse,
  type SolveResponse,
  SolveResponseSchema,
  type TraceResponse,
} from "./gen/apiplan/v1/planning_service_pb.js";
import type { SearchOptionsSchema } from "./gen/apiplan/v1/search_pb.js";
import { Jobs } from "./jobs.js";
import { ask, codec, responsesOf } from "./methods.js";

type InstanceInit = MessageInitShape<typeof InstanceSchema>;
type PlanInit = MessageInitShape<typeof PlanSchema>;
type DisruptionInit = MessageInitShape<typeof DisruptionSchema>;
type OptionsInit = MessageInitShape<typeof SearchOptionsSchema>;

/** Node's HTTP/2 never delivers trailers above 64 KiB. */
const STATUS_BYTES = 60_000;
const { method } = PlanningService;

export interface ClientOptions {
  /** For TLS, from `credentials.createSsl`. */
  credentials?: ChannelCredentials;
  /** A bearer token. To send it without TLS, give `credentials.createInsecure()`. */
  token?: string;
}

export interface CallOptions {
  /** Ends the search, and with it the iteration. */
  signal?: AbortSignal;
  /** The server sends its result shortly before this. */
  deadline?: Date;
}

/** A connection to an apiplan server. Messages may be given as plain objects. A failed call throws `PlanningError`. */
export class PlanningClient {
  /** Searches that outlive this connection. */
  readonly jobs: Jobs;
  readonly #client: Client;
  readonly #metadata = new Metadata();

  constructor(address = "127.0.0.1:50051", options: ClientOptions = {}) {
    this.#metadata.set("apiplan-max-status-bytes", String(STATUS_BYTES));
    if (options.token !== undefined) {
      if (!options.credentials) {
        throw new TypeError("a token needs credentials; to send it unencrypted, give credentials.createInsecure()");
      }
      if (!/^[!-~]+$/.test(options.token.trim())) {
        throw new TypeError("token must be ASCII text without spaces");
      }
      this.#metadata.set("authorization", `Bearer ${options.token.trim()}`);
    }
    this.#client = new Client(address, options.credentials ?? credentials.createInsecure(), {
      "grpc.max_receive_message_length": -1,
      "grpc.keepalive_time_ms": 20_000,
      "grpc.max_reconnect_backoff_ms": 2_000,
    });
    this.jobs = new Jobs(this.#client, this.#metadata);
  }

  /** Yields each better plan, and last the result. Leaving the loop ends the search. */
  solve(instance: InstanceInit, options: OptionsInit = {}, call: CallOptions = {}): AsyncGenerator<SolveResponse> {
    const rpc = codec(method.solve, SolveResponseSchema);
    const request = { instance, options };
    return plans(call, (limit) => this.#client.makeServerStreamRequest(...rpc, request, this.#metadata, limit));
  }

  /** Like `solve`, but from a given plan, which need not be feasible. */
  improve(
    instance: InstanceInit,
    plan: PlanInit,
    options: OptionsInit = {},
    call: CallOptions = {},
  ): AsyncGenerator<SolveResponse> {
    const rpc = codec(method.improve, SolveResponseSchema); // the same on the wire as ImproveResponse
    const request = { instance, plan, options };
    return plans(call, (limit) => this.#client.makeServerStreamRequest(...rpc, request, this.#metadata, limit));
  }

  /** Like `improve`, but after a disruption. `changePrice` is charged for each campaign that changes. */
  replan(
    instance: InstanceInit,
    plan: PlanInit,
    disruption: DisruptionInit,
    { changePrice, ...options }: OptionsInit & { changePrice?: number } = {},
    call: CallOptions = {},
  ): AsyncGenerator<ReplanResponse> {
    const rpc = codec(method.replan, ReplanResponseSchema);
    const request = { instance, plan, disruption, options, changePrice };
    return plans(call, (limit) => this.#client.makeServerStreamRequest(...rpc, request, this.#metadata, limit));
  }

  /** Moves time 0 to `request.to`, with actuals and a new forecast. It yields as `replan` does. */
  roll(request: MessageInitShape<typeof method.roll.input>, call: CallOptions = {}): AsyncGenerator<RollResponse> {
    const rpc = codec(method.roll, method.roll.output);
    return plans(call, (limit) => this.#client.makeServerStreamRequest(...rpc, request, this.#metadata, limit));
  }

  /** Answers whether one more order can be shipped by a time. */
  promise(request: MessageInitShape<typeof method.promise.input>): Promise<PromiseResponse> {
    return ask(this.#client, this.#metadata, method.promise, request);
  }

  /** Links each shipment, demand and batch input to what feeds it. */
  trace(request: MessageInitShape<typeof method.trace.input>): Promise<TraceResponse> {
    return ask(this.#client, this.#metadata, method.trace, request);
  }

  /** Lists a plan's batches, purchases and sales orders. */
  handover(instance: InstanceInit, plan: PlanInit): Promise<HandoverResponse> {
    return ask(this.#client, this.#metadata, method.handover, { instance, plan });
  }

  /** Finds a cost that no feasible plan is below. */
  bound(request: MessageInitShape<typeof method.bound.input>) {
    return ask(this.#client, this.#metadata, method.bound, request);
  }

  /** Finds a plant's bottlenecks, and looks for proof that its demand cannot be met. */
  inspect(request: MessageInitShape<typeof method.inspect.input>) {
    return ask(this.#client, this.#metadata, method.inspect, request);
  }

  /** Lists what a plan leaves short, with the causes. */
  explain(request: MessageInitShape<typeof method.explain.input>) {
    return ask(this.#client, this.#metadata, method.explain, request);
  }

  /** Compares two plans. */
  diff(request: MessageInitShape<typeof method.diff.input>) {
    return ask(this.#client, this.#metadata, method.diff, request);
  }

  /** Draws a plan as a web page. */
  report(request: MessageInitShape<typeof method.report.input>) {
    return ask(this.#client, this.#metadata, method.report, request);
  }

  /** Plans the plant as it is and under each scenario. For a long study, submit a job. */
  scenarios(request: MessageInitShape<typeof method.scenarios.input>) {
    return ask(this.#client, this.#metadata, method.scenarios, request);
  }

  /** Reads a workbook or CSV files. */
  readTables(request: MessageInitShape<typeof method.readTables.input>) {
    return ask(this.#client, this.#metadata, method.readTables, request);
  }

  /** Writes an instance or a plan as a workbook or as CSV files. */
  writeTables(request: MessageInitShape<typeof method.writeTables.input>) {
    return ask(this.#client, this.#metadata, method.writeTables, request);
  }

  /** Judges one plan. */
  async evaluate(instance: InstanceInit, plan: PlanInit): Promise<Evaluation> {
    return (await ask(this.#client, this.#metadata, method.evaluateOnce, { instance, plan })).evaluation!;
  }

  /** Judges many plans over one stream, to which the instance is sent once. */
  evaluator(instance: InstanceInit): Evaluator {
    const rpc = codec(method.evaluate, EvaluateResponseSchema);
    return new Evaluator(() => this.#client.makeBidiStreamRequest(...rpc, this.#metadata), instance);
  }

  close(): void {
    this.#client.close();
  }
}

async function* plans<Step extends SolveResponse | ReplanResponse | RollResponse>(
  { signal, deadline }: CallOptions,
  start: (limit: { deadline?: Date }) => ClientReadableStream<Step>,
): AsyncGenerator<Step> {
  if (signal?.aborted) {
    return;
  }
  const call = start({ deadline });
  const cancel = () => call.cancel();
  signal?.addEventListener("abort", cancel);
  try {
    for await (const response of responsesOf<Step>(call)) {
      if (response.plan) {
        yield response;
      }
    }
  } catch (error) {
    if (!signal?.aborted) {
      throw translated(error);
    }
  } finally {
    signal?.removeEventListener("abort", cancel);
    cancel();
  }
}
