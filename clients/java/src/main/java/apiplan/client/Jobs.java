package apiplan.client;

import apiplan.v1.CancelJobRequest;
import apiplan.v1.DeleteJobRequest;
import apiplan.v1.GetJobRequest;
import apiplan.v1.Job;
import apiplan.v1.JobServiceGrpc;
import apiplan.v1.ListJobsRequest;
import apiplan.v1.ListJobsResponse;
import apiplan.v1.SubmitJobRequest;
import apiplan.v1.WatchJobRequest;
import apiplan.v1.WatchJobResponse;
import io.grpc.Context;
import io.grpc.ManagedChannel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Searches that the server keeps on its disk. Each call but {@link #delete} waits for a lost server for a minute. */
public final class Jobs {
  private static final Duration PATIENCE = Duration.ofMinutes(1);
  private static final long PAUSE_MILLIS = 500;
  /** How a dying server looks to its client. */
  private static final Set<Status.Code> LOST =
      Set.of(Status.Code.UNAVAILABLE, Status.Code.INTERNAL, Status.Code.UNKNOWN, Status.Code.CANCELLED);

  private final ManagedChannel channel;
  private final JobServiceGrpc.JobServiceBlockingStub stub;

  Jobs(ManagedChannel channel) {
    this.channel = channel;
    this.stub = JobServiceGrpc.newBlockingStub(channel);
  }

  /** Without a request id it gets a random one, so that a repeated call makes no second job. */
  public Job submit(SubmitJobRequest request) {
    String id = request.getRequestId().isEmpty() ? UUID.randomUUID().toString() : request.getRequestId();
    return repeated(() -> stub.submitJob(request.toBuilder().setRequestId(id).build())).getJob();
  }

  /** Gives a job with its best plan so far. */
  public Job get(String id) {
    return repeated(() -> stub.getJob(GetJobRequest.newBuilder().setId(id).build())).getJob();
  }

  /** Passes on the job now and after each change, and returns it once it has ended. */
  public Job watch(String id, Consumer<Job> listener) {
    Job last = Job.getDefaultInstance();
    Instant lostAt = null;
    while (true) {
      Context.CancellableContext call = Context.current().withCancellation();
      Context outer = call.attach();
      try {
        Iterator<WatchJobResponse> changes = stub.watchJob(WatchJobRequest.newBuilder().setId(id).build());
        while (changes.hasNext()) {
          Job job = changes.next().getJob();
          lostAt = null;
          if (job.getRevision() > last.getRevision()) {
            last = job;
            listener.accept(job);
          }
        }
        return last;
      } catch (StatusRuntimeException failure) {
        lostAt = pause(failure, lostAt);
      } finally {
        call.detachAndCancel(outer, null);
      }
    }
  }

  /** The caller's jobs, the newest first and without their plans. */
  public List<Job> list() {
    List<Job> jobs = new ArrayList<>();
    ListJobsRequest.Builder request = ListJobsRequest.newBuilder();
    do {
      ListJobsResponse page = repeated(() -> stub.listJobs(request.build()));
      jobs.addAll(page.getJobsList());
      request.setPageToken(page.getNextPageToken());
    } while (!request.getPageToken().isEmpty());
    return jobs;
  }

  /** Ends a job, which keeps its best plan. */
  public Job cancel(String id) {
    return repeated(() -> stub.cancelJob(CancelJobRequest.newBuilder().setId(id).build())).getJob();
  }

  /** Ends a job and removes it. */
  public void delete(String id) {
    stub.deleteJob(DeleteJobRequest.newBuilder().setId(id).build());
  }

  private <T> T repeated(Supplier<T> attempt) {
    Instant lostAt = null;
    while (true) {
      try {
        return attempt.get();
      } catch (StatusRuntimeException failure) {
        lostAt = pause(failure, lostAt);
      }
    }
  }

  /** Throws the failure, unless the server is lost and may still come back. Returns since when it is lost. */
  private Instant pause(StatusRuntimeException failure, Instant lostAt) {
    Instant since = lostAt == null ? Instant.now() : lostAt;
    boolean isOver = channel.isShutdown() || Context.current().isCancelled();
    if (isOver || Instant.now().isAfter(since.plus(PATIENCE)) || !LOST.contains(failure.getStatus().getCode())) {
      throw failure;
    }
    try {
      Thread.sleep(PAUSE_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw failure;
    }
    channel.resetConnectBackoff();
    return since;
  }
}
