import { BinaryReader, WireType } from "@bufbuild/protobuf/wire";
import { type ServiceError, status } from "@grpc/grpc-js";

/** One thing that is wrong with a request. */
export interface Fault {
  /** As in `instance.processes[3].batch_time`. */
  field: string;
  description: string;
}

/** The server cannot be reached, has refused the call or has failed. */
export class PlanningError extends Error {
  override readonly name = "PlanningError";
  /** The gRPC status. */
  readonly code: status;
  /** What is wrong with the request, if the code is INVALID_ARGUMENT. */
  readonly faults: Fault[];
  /** The name of the call in the server's log. */
  readonly requestId: string | undefined;

  constructor(failure: ServiceError) {
    super(`${status[failure.code]}: ${failure.details}`, { cause: failure });
    this.code = failure.code;
    this.faults = failure.metadata.get("grpc-status-details-bin").flatMap((value) => faultsOf(Buffer.from(value)));
    this.requestId = failure.metadata.get("x-request-id")[0]?.toString();
  }
}

/** Wraps the failure of a call, and leaves other errors as they are. */
export function translated(error: unknown): unknown {
  return error instanceof Error && "metadata" in error ? new PlanningError(error as ServiceError) : error;
}

/** Reads google.rpc.Status, its details and their BadRequest by field number, which saves a package. */
function faultsOf(rpcStatus: Uint8Array): Fault[] {
  return values(rpcStatus, 3)
    .filter((detail) => text(detail, 1).endsWith("/google.rpc.BadRequest"))
    .flatMap((detail) => values(detail, 2))
    .flatMap((badRequest) => values(badRequest, 1))
    .map((violation) => ({ field: text(violation, 1), description: text(violation, 2) }));
}

function text(message: Uint8Array, wanted: number): string {
  return new TextDecoder().decode(values(message, wanted)[0]);
}

function values(message: Uint8Array, wanted: number): Uint8Array[] {
  const reader = new BinaryReader(message);
  const found = [];
  while (reader.pos < reader.len) {
    const [number, type] = reader.tag();
    if (number === wanted && type === WireType.LengthDelimited) {
      found.push(reader.bytes());
    } else {
      reader.skip(type, number);
    }
  }
  return found;
}
