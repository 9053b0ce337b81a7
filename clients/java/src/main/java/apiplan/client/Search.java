package apiplan.client;

import io.grpc.Context;
import io.grpc.StatusRuntimeException;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * A running search. Iterating over it gives each better plan, and last the result. One thread reads it, and any thread
 * may close it.
 *
 * @param <R> the message that holds a plan
 */
public final class Search<R> implements Iterable<R>, AutoCloseable {
  private final Context.CancellableContext context = Context.current().withCancellation();
  private final Supplier<R> nextOrNull;
  private final Predicate<R> hasPlan;
  private volatile boolean closed;
  private R unread;
  private R best;

  <T> Search(Supplier<Iterator<T>> call, Function<T, R> convert, Predicate<R> hasPlan) {
    this.hasPlan = hasPlan;
    Context outer = context.attach();
    try {
      Iterator<T> responses = call.get();
      nextOrNull = () -> responses.hasNext() ? convert.apply(responses.next()) : null;
    } finally {
      context.detach(outer);
    }
  }

  @Override
  public Iterator<R> iterator() {
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        if (unread == null) {
          unread = readPlan();
        }
        return unread != null;
      }

      @Override
      public R next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        R step = unread;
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
  public R result() {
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

  private R readPlan() {
    try {
      for (R step; !closed && (step = nextOrNull.get()) != null; ) {
        if (hasPlan.test(step)) {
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
