package apiplan.client;

import apiplan.v1.BoundRequest;
import apiplan.v1.BoundResponse;
import apiplan.v1.DiffRequest;
import apiplan.v1.DiffResponse;
import apiplan.v1.Disruption;
import apiplan.v1.EvaluateOnceRequest;
import apiplan.v1.Evaluation;
import apiplan.v1.ExplainRequest;
import apiplan.v1.ExplainResponse;
import apiplan.v1.HandoverRequest;
import apiplan.v1.HandoverResponse;
import apiplan.v1.ImproveRequest;
import apiplan.v1.ImproveResponse;
import apiplan.v1.InspectRequest;
import apiplan.v1.InspectResponse;
import apiplan.v1.Instance;
import apiplan.v1.Plan;
import apiplan.v1.PlanningServiceGrpc;
import apiplan.v1.PromiseRequest;
import apiplan.v1.PromiseResponse;
import apiplan.v1.ReadTablesRequest;
import apiplan.v1.ReadTablesResponse;
import apiplan.v1.ReplanRequest;
import apiplan.v1.ReplanResponse;
import apiplan.v1.ReportRequest;
import apiplan.v1.ReportResponse;
import apiplan.v1.RollRequest;
import apiplan.v1.RollResponse;
import apiplan.v1.ScenariosRequest;
import apiplan.v1.ScenariosResponse;
import apiplan.v1.SearchOptions;
import apiplan.v1.SolveRequest;
import apiplan.v1.SolveResponse;
import apiplan.v1.TraceRequest;
import apiplan.v1.TraceResponse;
import apiplan.v1.WriteTablesRequest;
import apiplan.v1.WriteTablesResponse;
import com.google.protobuf.Any;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.rpc.BadRequest;
import com.google.rpc.Status;
import io.grpc.Channel;
import io.grpc.ChannelCredentials;
import io.grpc.Grpc;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.protobuf.StatusProto;
import io.grpc.stub.MetadataUtils;
import java.util.List;
import java.util.concurrent.TimeUnit;

/**
 * A connection to an apiplan server, which threads may share. A call that fails throws {@link
 * io.grpc.StatusRuntimeException}.
 */
public final class PlanningClient implements AutoCloseable {
  private static final int STATUS_BYTES = 4_000_000;

  private final ManagedChannel channel;

  private PlanningClient(ManagedChannel channel) {
    this.channel = channel;
  }

  /** Connects to {@code host:port} without TLS. */
  public static PlanningClient connect(String address) {
    return connect(address, InsecureChannelCredentials.create(), null);
  }

  /**
   * Connects to {@code host:port}.
   *
   * @param credentials such as {@link io.grpc.TlsChannelCredentials}
   * @param token a bearer token, or null
   */
  public static PlanningClient connect(String address, ChannelCredentials credentials, String token) {
    Metadata headers = new Metadata();
    headers.put(key("apiplan-max-status-bytes"), String.valueOf(STATUS_BYTES));
    if (token != null) {
      if (!token.strip().matches("[!-~]+")) {
        throw new IllegalArgumentException("token must be ASCII text without spaces");
      }
      headers.put(key("authorization"), "Bearer " + token.strip());
    }
    return new PlanningClient(
        Grpc.newChannelBuilder(address, credentials)
            .intercept(MetadataUtils.newAttachHeadersInterceptor(headers))
            .maxInboundMessageSize(Integer.MAX_VALUE)
            .maxInboundMetadataSize(2 * STATUS_BYTES)
            .keepAliveTime(20, TimeUnit.SECONDS)
            .build());
  }

  /** Begins to plan a plant. */
  public Search<SolveResponse> solve(Instance instance, SearchOptions options) {
    SolveRequest request = SolveRequest.newBuilder().setInstance(instance).setOptions(options).build();
    return new Search<>(() -> stub().solve(request), step -> step, SolveResponse::hasPlan);
  }

  /** Begins to improve a plan, which need not be feasible. */
  public Search<SolveResponse> improve(Instance instance, Plan plan, SearchOptions options) {
    ImproveRequest request =
        ImproveRequest.newBuilder().setInstance(instance).setPlan(plan).setOptions(options).build();
    return new Search<>(() -> stub().improve(request), PlanningClient::asStep, SolveResponse::hasPlan);
  }

  /** Begins to plan again after a disruption, at the default price of a change. */
  public Search<ReplanResponse> replan(Instance instance, Plan plan, Disruption disruption, SearchOptions options) {
    return replan(
        ReplanRequest.newBuilder()
            .setInstance(instance)
            .setPlan(plan)
            .setDisruption(disruption)
            .setOptions(options)
            .build());
  }

  /** The same for a request, which may set the price of a change. */
  public Search<ReplanResponse> replan(ReplanRequest request) {
    return new Search<>(() -> stub().replan(request), step -> step, ReplanResponse::hasPlan);
  }

  /** Begins to move time 0 to the end of a period, with actuals and a new forecast. */
  public Search<RollResponse> roll(RollRequest request) {
    return new Search<>(() -> stub().roll(request), step -> step, RollResponse::hasPlan);
  }

  /** Answers whether one more order can be shipped by a time. */
  public PromiseResponse promise(PromiseRequest request) {
    return stub().promise(request);
  }

  /** Links each shipment, demand and batch input to what feeds it. */
  public TraceResponse trace(TraceRequest request) {
    return stub().trace(request);
  }

  /** Lists a plan's batches, purchases and sales orders. */
  public HandoverResponse handover(Instance instance, Plan plan) {
    return stub().handover(HandoverRequest.newBuilder().setInstance(instance).setPlan(plan).build());
  }

  /** Finds a cost that no feasible plan is below. */
  public BoundResponse bound(BoundRequest request) {
    return stub().bound(request);
  }

  /** Finds a plant's bottlenecks, and looks for proof that its demand cannot be met. */
  public InspectResponse inspect(InspectRequest request) {
    return stub().inspect(request);
  }

  /** Lists what a plan leaves short, with the causes. */
  public ExplainResponse explain(ExplainRequest request) {
    return stub().explain(request);
  }

  /** Compares two plans. */
  public DiffResponse diff(DiffRequest request) {
    return stub().diff(request);
  }

  /** Draws a plan as a web page. */
  public ReportResponse report(ReportRequest request) {
    return stub().report(request);
  }

  /** Plans the plant as it is and under each scenario. For a long study, submit a job. */
  public ScenariosResponse scenarios(ScenariosRequest request) {
    return stub().scenarios(request);
  }

  /** Reads a workbook or CSV files. */
  public ReadTablesResponse readTables(ReadTablesRequest request) {
    return stub().readTables(request);
  }

  /** Writes an instance or a plan as a workbook or as CSV files. */
  public WriteTablesResponse writeTables(WriteTablesRequest request) {
    return stub().writeTables(request);
  }

  /** Searches that outlive this connection. */
  public Jobs jobs() {
    return new Jobs(channel);
  }

  /** Judges one plan. */
  public Evaluation evaluate(Instance instance, Plan plan) {
    EvaluateOnceRequest request = EvaluateOnceRequest.newBuilder().setInstance(instance).setPlan(plan).build();
    return stub().evaluateOnce(request).getEvaluation();
  }

  /** Judges many plans over one stream, to which the instance is sent once. */
  public Evaluator evaluator(Instance instance) {
    return new Evaluator(PlanningServiceGrpc.newStub(channel), instance);
  }

  /** The channel with its credentials, for the stubs of {@link PlanningServiceGrpc}. */
  public Channel channel() {
    return channel;
  }

  /** What was wrong with a request that failed as INVALID_ARGUMENT. It is empty for any other failure. */
  public static List<BadRequest.FieldViolation> faults(Throwable failure) {
    Status status = StatusProto.fromThrowable(failure);
    for (Any detail : status == null ? List.<Any>of() : status.getDetailsList()) {
      if (detail.is(BadRequest.class)) {
        try {
          return detail.unpack(BadRequest.class).getFieldViolationsList();
        } catch (InvalidProtocolBufferException e) {
          throw new IllegalArgumentException("the status holds a damaged BadRequest", e);
        }
      }
    }
    return List.of();
  }

  /** Cancels the calls that are still open. */
  @Override
  public void close() {
    channel.shutdownNow();
  }

  private PlanningServiceGrpc.PlanningServiceBlockingStub stub() {
    return PlanningServiceGrpc.newBlockingStub(channel);
  }

  private static Metadata.Key<String> key(String name) {
    return Metadata.Key.of(name, Metadata.ASCII_STRING_MARSHALLER);
  }

  /** The two messages are the same on the wire. */
  private static SolveResponse asStep(ImproveResponse response) {
    try {
      return SolveResponse.parseFrom(response.toByteString());
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalStateException(e);
    }
  }
}
