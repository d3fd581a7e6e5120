package simplrunner;

import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.jar.JarFile;

/**
 * Runs a student's {@code main} many times in one virtual machine. It keeps to Java 8.
 *
 * <p>Its arguments are a marker, and then {@code -jar FILE} or a main class. The student's classes
 * are on its class path. Each line of its input holds the arguments of one run, each ended by NUL.
 * It answers with the run's output, the marker, the run's standard error and the marker again.
 * If anything is amiss it halts, and simpl runs that program in a process of its own.
 */
public final class Runner {
  private static final int MOST_STRAY_THREADS = 200;

  private Runner() {}

  /** Serves until its input ends. */
  public static void main(String[] arguments) {
    try {
      serve(arguments[0], arguments.length > 2 ? mainClassOf(arguments[2]) : arguments[1]);
    } catch (IOException | ReflectiveOperationException | InterruptedException problem) {
      problem.printStackTrace();
    } finally {
      // Neither the student's threads nor the student's shutdown hooks may delay this.
      Runtime.getRuntime().halt(0);
    }
  }

  private static String mainClassOf(String path) throws IOException {
    try (JarFile jar = new JarFile(path)) {
      return jar.getManifest().getMainAttributes().getValue("Main-Class").trim();
    }
  }

  private static void serve(String marker, String mainClass)
      throws IOException, ReflectiveOperationException, InterruptedException {
    BufferedReader requests =
        new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    OutputStream output = new FileOutputStream(FileDescriptor.out);
    List<Thread> strays = new ArrayList<>();
    for (String request = requests.readLine(); request != null; request = requests.readLine()) {
      Run run = new Run(output);
      run.execute(mainClass, request.split("\0"));
      strays.removeIf(thread -> !thread.isAlive());
      // One that has been busy for a whole run will slow down every later one.
      if (strays.size() > MOST_STRAY_THREADS || strays.stream().anyMatch(Runner::isBusy)) {
        return;
      }
      strays.addAll(run.threads());
      ByteArrayOutputStream ending = new ByteArrayOutputStream();
      ending.write(marker.getBytes(StandardCharsets.UTF_8));
      ending.write(run.errors());
      ending.write(marker.getBytes(StandardCharsets.UTF_8));
      ending.writeTo(output);
    }
  }

  private static boolean isBusy(Thread thread) {
    return thread.getState() == Thread.State.RUNNABLE;
  }
}
