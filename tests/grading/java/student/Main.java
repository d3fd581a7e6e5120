package student;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.List;

/**
 * An interpreter for SimPL as a student might write it. Each argument before the program's path
 * switches on a fault, or a habit that would upset a runner.
 */
public final class Main {
  private static final long FOR_EVER = Long.MAX_VALUE;

  private static List<String> switches;
  private static boolean hasRun;

  private Main() {}

  static boolean isOn(String name) {
    return switches.contains(name);
  }

  /** Prints the result line. */
  public static void main(String[] arguments) throws IOException, InterruptedException {
    switches = Arrays.asList(arguments);
    logTheKindOfProcess();
    if (hasRun || System.setProperty("student.has.run", "yes") != null) {
      throw new IllegalStateException("an earlier run has left its state behind");
    }
    hasRun = true;
    byte[] bytes = Files.readAllBytes(Paths.get(arguments[arguments.length - 1]));
    String text = new String(bytes, StandardCharsets.UTF_8);
    misbehave(text);
    if (isOn("answers-late")) {
      new Thread(() -> System.out.println(answer(text))).start();
      return;
    }
    System.out.println(answer(text));
    if (isOn("closes")) {
      System.out.close();
    }
    try {
      if (isOn("exits")) {
        System.exit(3);
      }
    } catch (Error swallowed) {
      System.out.println("a real exit cannot be caught");
    }
  }

  private static boolean isShared() {
    return Main.class.getClassLoader() != ClassLoader.getSystemClassLoader();
  }

  private static void logTheKindOfProcess() throws IOException {
    byte[] letter = {(byte) (isShared() ? 's' : 'f')};
    Files.write(Paths.get("runs"), letter, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
  }

  private static void misbehave(String text) throws InterruptedException {
    if (isOn("strays")) {
      Thread stray = new Thread(Main::chatterWhenWoken);
      stray.setDaemon(true);
      stray.start();
    }
    if (isOn("hangs") && text.contains("(*)")) {
      Thread.sleep(FOR_EVER);
    }
    if (isOn("halts") && text.contains("#?")) {
      Runtime.getRuntime().halt(0);
    }
    if (isOn("minds-sharing") && isShared() && text.contains("while")) {
      throw new IllegalStateException("this happens only in the runner");
    }
  }

  private static void chatterWhenWoken() {
    try {
      Thread.sleep(FOR_EVER);
    } catch (InterruptedException woken) {
      System.out.println("chatter");
    }
  }

  private static String answer(String text) {
    try {
      Node tree = new Parser(text).program();
      new Checker().check(tree);
      return Evaluator.resultLine(tree);
    } catch (Verdict verdict) {
      if (isOn("parser-throws") && verdict.getMessage().startsWith("syntax")) {
        throw new IllegalArgumentException("cannot parse", verdict);
      }
      return verdict.getMessage();
    }
  }
}
