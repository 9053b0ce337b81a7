import type { MessageInitShape } from "@bufbuild/protobuf";
import { type ClientDuplexStream, status } from "@grpc/grpc-js";

import { PlanningError, translated } from "./errors.js";
import type { Evaluation } from "./gen/apiplan/v1/evaluation_pb.js";
import type { InstanceSchema } from "./gen/apiplan/v1/instance_pb.js";
import type { PlanSchema } from "./gen/apiplan/v1/plan_pb.js";
import type { EvaluateRequestSchema, EvaluateResponse } from "./gen/apiplan/v1/planning_service_pb.js";
import { responsesOf } from "./methods.js";

type Call = ClientDuplexStream<MessageInitShape<typeof EvaluateRequestSchema>, EvaluateResponse>;
type PlanInit = MessageInitShape<typeof PlanSchema>;

/** Judges plans for one instance. If its stream has ended, it opens another. */
export class Evaluator {
  readonly #open: () => Call;
  readonly #instance: MessageInitShape<typeof InstanceSchema>;
  #stream: { call: Call; answers: AsyncIterator<EvaluateResponse> } | undefined;
  #previous: Promise<unknown> = Promise.resolve();

  constructor(open: () => Call, instance: MessageInitShape<typeof InstanceSchema>) {
    this.#open = open;
    this.#instance = instance;
  }

  /** The plan's costs, and the rules that it breaks. Calls that overlap are answered in turn. */
  evaluate(plan: PlanInit): Promise<Evaluation> {
    const answer = this.#previous.then(() => this.#askOrReopen(plan));
    this.#previous = answer.catch(() => {});
    return answer;
  }

  /** Ends the stream, once the plans that it has been given are judged. */
  async close(): Promise<void> {
    await this.#previous;
    this.#drop();
  }

  async #askOrReopen(plan: PlanInit): Promise<Evaluation> {
    const wasOpen = this.#stream !== undefined;
    try {
      return await this.#ask(plan);
    } catch (error) {
      if (wasOpen && error instanceof PlanningError && error.code === status.UNAVAILABLE) {
        return this.#ask(plan);
      }
      throw error;
    }
  }

  async #ask(plan: PlanInit): Promise<Evaluation> {
    const instance = this.#stream ? undefined : this.#instance;
    if (!this.#stream) {
      const call = this.#open();
      this.#stream = { call, answers: responsesOf(call) };
    }
    try {
      this.#stream.call.write({ instance, plan });
      const { value } = await this.#stream.answers.next();
      return value.evaluation;
    } catch (error) {
      this.#drop();
      throw translated(error);
    }
  }

  #drop(): void {
    this.#stream?.call.cancel();
    this.#stream = undefined;
  }
}
