package apiplan.client;

import apiplan.v1.EvaluateRequest;
import apiplan.v1.EvaluateResponse;
import apiplan.v1.Evaluation;
import apiplan.v1.Instance;
import apiplan.v1.Plan;
import apiplan.v1.PlanningServiceGrpc.PlanningServiceStub;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.grpc.stub.StreamObserver;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** Judges plans for one instance. If its stream has ended, it opens another. */
public final class Evaluator implements AutoCloseable {
  private final PlanningServiceStub stub;
  private final Instance instance;
  private StreamObserver<EvaluateRequest> requests;
  private Answers answers;

  Evaluator(PlanningServiceStub stub, Instance instance) {
    this.stub = stub;
    this.instance = instance;
  }

  /** The plan's costs, and the rules that it breaks. */
  public synchronized Evaluation evaluate(Plan plan) {
    boolean wasOpen = requests != null;
    try {
      return ask(plan);
    } catch (StatusRuntimeException failure) {
      if (!wasOpen || failure.getStatus().getCode() != Status.Code.UNAVAILABLE) {
        throw failure;
      }
      return ask(plan);
    }
  }

  @Override
  public synchronized void close() {
    if (requests != null) {
      requests.onError(Status.CANCELLED.asException());
      requests = null;
    }
  }

  private Evaluation ask(Plan plan) {
    EvaluateRequest.Builder request = EvaluateRequest.newBuilder().setPlan(plan);
    if (requests == null) {
      answers = new Answers();
      requests = stub.evaluate(answers);
      request.setInstance(instance);
    }
    requests.onNext(request.build());
    try {
      return answers.take();
    } catch (StatusRuntimeException failure) {
      close(); // or the next plan could get this one's verdict
      throw failure;
    }
  }

  private static final class Answers implements StreamObserver<EvaluateResponse> {
    private final BlockingQueue<Object> queue = new LinkedBlockingQueue<>();

    @Override
    public void onNext(EvaluateResponse response) {
      queue.add(response.getEvaluation());
    }

    @Override
    public void onError(Throwable failure) {
      queue.add(failure);
    }

    @Override
    public void onCompleted() {
      queue.add(Status.UNAVAILABLE.withDescription("the server ended the stream").asException());
    }

    Evaluation take() {
      Object answer;
      try {
        answer = queue.take();
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw Status.CANCELLED.withCause(e).asRuntimeException();
      }
      if (answer instanceof Throwable failure) {
        throw Status.fromThrowable(failure).asRuntimeException(Status.trailersFromThrowable(failure));
      }
      return (Evaluation) answer;
    }
  }
}
