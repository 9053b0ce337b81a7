import type { Readable } from "node:stream";

import {
  create,
  type DescMessage,
  type DescMethod,
  fromBinary,
  type MessageInitShape,
  type MessageShape,
  toBinary,
} from "@bufbuild/protobuf";
import type { Client, Metadata } from "@grpc/grpc-js";

import { translated } from "./errors.js";

/** The first arguments with which grpc-js makes a call: its path, and how to write and read its messages. */
export function codec<I extends DescMessage, O extends DescMessage>(method: DescMethod & { input: I }, output: O) {
  const input: I = method.input;
  return [
    `/${method.parent.typeName}/${method.name}`,
    (request: MessageInitShape<I>): Buffer => Buffer.from(toBinary(input, create(input, request))),
    (response: Buffer): MessageShape<O> => fromBinary(output, response),
  ] as const;
}

/** Makes a call that has one request and one response. */
export function ask<I extends DescMessage, O extends DescMessage>(
  client: Client,
  metadata: Metadata,
  unary: DescMethod & { input: I; output: O },
  request: MessageInitShape<I>,
): Promise<MessageShape<O>> {
  const rpc = codec<I, O>(unary, unary.output);
  return new Promise((resolve, reject) => {
    client.makeUnaryRequest(...rpc, request, metadata, (error, response) =>
      response ? resolve(response) : reject(translated(error)),
    );
  });
}

/**
 * The responses of a stream, and then its failure, if any. Node's own iterator drops the messages that it has buffered
 * when a stream fails, and they may hold the best plan.
 */
export function responsesOf<T>(call: Readable & { read(): T | null }): AsyncGenerator<T, void> {
  let wake = () => {};
  let ended = false;
  let failure: unknown;
  call.on("readable", () => wake());
  call.on("error", (error) => {
    failure = error;
  });
  call.on("status", () => {
    ended = true;
    wake();
  });
  return (async function* () {
    for (;;) {
      const response = call.read();
      if (response !== null) {
        yield response;
      } else if (failure) {
        throw failure;
      } else if (ended) {
        return;
      } else {
        await new Promise<void>((resolve) => {
          wake = resolve;
        });
      }
    }
  })();
}
