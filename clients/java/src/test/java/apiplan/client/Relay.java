package apiplan.client;

import java.io.Closeable;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Passes connections on to the test's server, and can break them. */
final class Relay implements Closeable {
  private final ServerSocket listener = new ServerSocket(0, 0, InetAddress.getLoopbackAddress());
  private final List<Socket> sockets = new CopyOnWriteArrayList<>();
  private final ExecutorService threads = Executors.newCachedThreadPool();

  Relay(int port) throws IOException {
    Callable<Void> accept =
        () -> {
          while (true) {
            Socket near = listener.accept();
            Socket far = new Socket(InetAddress.getLoopbackAddress(), port);
            sockets.addAll(List.of(near, far));
            threads.submit(() -> near.getInputStream().transferTo(far.getOutputStream()));
            threads.submit(() -> far.getInputStream().transferTo(near.getOutputStream()));
          }
        };
    threads.submit(accept);
  }

  String address() {
    return "127.0.0.1:" + listener.getLocalPort();
  }

  void breakConnections() {
    for (Socket socket : sockets) {
      try {
        socket.close();
      } catch (IOException e) {
        throw new IllegalStateException(e);
      }
    }
  }

  @Override
  public void close() throws IOException {
    listener.close();
    breakConnections();
    threads.shutdown();
  }
}
