package student;

/** One of the three errors. */
final class Verdict extends RuntimeException {
  private static final long serialVersionUID = 1;

  private Verdict(String kind) {
    super(kind + " error");
  }

  static void require(boolean holds, String kind) {
    if (!holds) {
      throw new Verdict(kind);
    }
  }
}
