package simplrunner;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.ForkJoinWorkerThread;

/** One call of the student's main method, with the threads that it starts. */
public final class Run extends ThreadGroup {
  /** With more than this on standard error, a fresh process decides whether it is a flood. */
  private static final int MOST_ERRORS = 1 << 20;

  private static final long POLL_MILLISECONDS = 2;

  private static volatile Run current;

  private final OutputStream output;
  private final ByteArrayOutputStream errors = new ByteArrayOutputStream();
  private volatile boolean isOver;

  Run(OutputStream output) {
    super("main");
    this.output = output;
  }

  /** The student's classes call this in place of the system's exit. */
  public static void exit(int status) {
    owner().isOver = true;
    throw new Exit();
  }

  /** A thread of Java's own pool works for whichever run is going on. */
  private static Run owner() {
    Thread thread = Thread.currentThread();
    ThreadGroup group = thread instanceof ForkJoinWorkerThread ? null : thread.getThreadGroup();
    while (group != null && !(group instanceof Run)) {
      group = group.getParent();
    }
    return group == null ? current : (Run) group;
  }

  /** Returns when a process would end: at an exit, or once only daemon threads are left. */
  void execute(String mainClass, String[] arguments)
      throws ReflectiveOperationException, InterruptedException {
    current = this;
    final Properties properties = (Properties) System.getProperties().clone();
    System.setIn(new ByteArrayInputStream(new byte[0]));
    System.setOut(new PrintStream(new Gate(output), true));
    System.setErr(new PrintStream(new Gate(errors), true));
    ClassLoader loader = new FreshLoader();
    Method main = loader.loadClass(mainClass).getMethod("main", String[].class);
    main.setAccessible(true);
    Thread thread = new Thread(this, () -> call(main, arguments), "main");
    thread.setContextClassLoader(loader);
    thread.start();
    Optional<Thread> awaited = Optional.of(thread);
    while (!isOver && awaited.isPresent()) {
      awaited.get().join(POLL_MILLISECONDS);
      awaited = threads().stream().filter(other -> !other.isDaemon()).findAny();
    }
    synchronized (errors) {
      isOver = true;
    }
    interrupt();
    System.setProperties(properties);
    Thread.setDefaultUncaughtExceptionHandler(null);
  }

  private static void call(Method main, String[] arguments) {
    Thread thread = Thread.currentThread();
    try {
      main.invoke(null, (Object) arguments);
    } catch (InvocationTargetException thrown) {
      thread.getUncaughtExceptionHandler().uncaughtException(thread, thrown.getCause());
    } catch (IllegalAccessException problem) {
      Runtime.getRuntime().halt(0);
    }
  }

  List<Thread> threads() {
    Thread[] all = new Thread[2 * activeCount() + 2];
    return Arrays.asList(all).subList(0, enumerate(all));
  }

  byte[] errors() {
    return errors.toByteArray();
  }

  /** It cannot be closed, and it drops whatever a thread writes after its own run is over. */
  private final class Gate extends OutputStream {
    private final OutputStream target;

    Gate(OutputStream target) {
      this.target = target;
    }

    @Override
    public void write(int oneByte) throws IOException {
      write(new byte[] {(byte) oneByte}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int start, int length) throws IOException {
      synchronized (errors) {
        if (!isOver && !owner().isOver) {
          target.write(bytes, start, length);
        }
      }
      if (errors.size() > MOST_ERRORS) {
        Runtime.getRuntime().halt(0);
      }
    }
  }

  /** Unwinds a thread that has asked to exit. */
  private static final class Exit extends Error {
    private static final long serialVersionUID = 1;

    Exit() {
      super(null, null, false, false);
    }
  }
}
