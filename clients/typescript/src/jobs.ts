import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";

import type { MessageInitShape } from "@bufbuild/protobuf";
import { type Client, type Metadata, status } from "@grpc/grpc-js";

import { type PlanningError, translated } from "./errors.js";
import { type Job, JobService, type WatchJobResponse } from "./gen/apiplan/v1/job_service_pb.js";
import { ask, codec, responsesOf } from "./methods.js";

const { method } = JobService;
/** Milliseconds: how long a lost server is waited for, and the pause between attempts. */
const PATIENCE = 60_000;
const PAUSE = 500;
/** How a dying server looks to its client. */
const LOST = [status.UNAVAILABLE, status.INTERNAL, status.UNKNOWN, status.CANCELLED];

/** Searches that the server keeps on its disk. Each call but `delete` waits for a lost server for a minute. */
export class Jobs {
  readonly #client: Client;
  readonly #metadata: Metadata;

  constructor(client: Client, metadata: Metadata) {
    this.#client = client;
    this.#metadata = metadata;
  }

  /** Without a `requestId` it gets a random one, so that a repeated call makes no second job. */
  async submit(request: MessageInitShape<typeof method.submitJob.input>): Promise<Job> {
    const once = { kind: request.kind, requestId: request.requestId || randomUUID() } as typeof request;
    return (await repeated(() => ask(this.#client, this.#metadata, method.submitJob, once))).job!;
  }

  async get(id: string): Promise<Job> {
    return (await repeated(() => ask(this.#client, this.#metadata, method.getJob, { id }))).job!;
  }

  /** Yields the job now and after each change, until it has ended. Leaving the loop does not end the job. */
  async *watch(id: string): AsyncGenerator<Job> {
    const rpc = codec(method.watchJob, method.watchJob.output);
    for (let revision = 0n, lostAt: number | undefined; ; ) {
      const call = this.#client.makeServerStreamRequest(...rpc, { id }, this.#metadata);
      try {
        for await (const { job } of responsesOf<WatchJobResponse>(call)) {
          lostAt = undefined;
          if (job!.revision > revision) {
            revision = job!.revision;
            yield job!;
          }
        }
        return;
      } catch (error) {
        await pause(translated(error), (lostAt ??= Date.now()));
      } finally {
        call.cancel();
      }
    }
  }

  /** Yields the caller's jobs, the newest first and without their plans. */
  async *list(): AsyncGenerator<Job> {
    let pageToken = "";
    do {
      const page = await repeated(() => ask(this.#client, this.#metadata, method.listJobs, { pageToken }));
      yield* page.jobs;
      pageToken = page.nextPageToken;
    } while (pageToken);
  }

  async cancel(id: string): Promise<Job> {
    return (await repeated(() => ask(this.#client, this.#metadata, method.cancelJob, { id }))).job!;
  }

  async delete(id: string): Promise<void> {
    await ask(this.#client, this.#metadata, method.deleteJob, { id });
  }
}

async function repeated<Answer>(attempt: () => Promise<Answer>): Promise<Answer> {
  for (let lostAt: number | undefined; ; ) {
    try {
      return await attempt();
    } catch (error) {
      await pause(error, (lostAt ??= Date.now()));
    }
  }
}

/** Throws the error, unless the server is lost and may still come back. */
async function pause(error: unknown, lostAt: number): Promise<void> {
  if (!LOST.includes((error as PlanningError).code) || Date.now() > lostAt + PATIENCE) {
    throw error;
  }
  await sleep(PAUSE);
}
