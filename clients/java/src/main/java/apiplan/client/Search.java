package apiplan.client;

import apiplan.v1.SolveResponse;
import io.grpc.Context;
import io.grpc.StatusRuntimeException;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A running search. Iterating over it gives each better plan, and last the result. One thread reads it, and any thread
 * may close it.
 */
public final class Search implements Iterable<SolveResponse>, AutoCloseable {
  private final Context.CancellableContext context = Context.current().withCancellation();
  private final Supplier<SolveResponse> nextOrNull;
  private volatile boolean closed;
  private SolveResponse unread;
  private SolveResponse best;

  <T> Search(Supplier<Iterator<T>> call, Function<T, SolveResponse> convert) {
    Context outer = context.attach();
    try {
      Iterator<T> responses = call.get();
      nextOrNull = () -> responses.hasNext() ? convert.apply(responses.next()) : null;
    } finally {
      context.detach(outer);
    }
  }

  @Override
  public Iterator<SolveResponse> iterator() {
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        if (unread == null) {
          unread = readPlan();
        }
        return unread != null;
      }

      @Override
      public SolveResponse next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        SolveResponse step = unread;
        unread = null;
        return step;
      }
    };
  }

  /**
   * Waits for the result. After {@link #close}, it is the last plan that was read.
   *
   * @throws NoSuchElementException if the search was closed before its first plan
   */
  public SolveResponse result() {
    forEach(step -> {});
    if (best == null) {
      throw new NoSuchElementException("the search was closed before its first plan");
    }
    return best;
  }

  /** Ends the search, and frees the server's cores. */
  @Override
  public void close() {
    closed = true;
    context.close();
  }

  private SolveResponse readPlan() {
    try {
      for (SolveResponse step; !closed && (step = nextOrNull.get()) != null; ) {
        if (step.hasPlan()) {
          best = step;
          return step;
        }
      }
    } catch (StatusRuntimeException failure) {
      if (!closed) {
        throw failure;
      }
    }
    close();
    return null;
  }
}
