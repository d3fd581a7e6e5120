package simplrunner;

import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;

/**
 * The table in which a class file names the methods that it calls (section 4.4 of the Java Virtual
 * Machine Specification). Changing it is the one way to catch an exit that works in every version
 * of Java, since the later ones have no security manager.
 */
final class ConstantPool {
  private static final int COUNT_OFFSET = 8;
  private static final int UTF8 = 1;
  private static final int LONG = 5;
  private static final int DOUBLE = 6;
  private static final int CLASS = 7;
  private static final int METHOD = 10;

  /** By tag, the bytes that follow the tag. A text has its characters too. */
  private static final int[] SIZES = {
    0, 2, 0, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, 0, 0, 3, 2, 4, 4, 2, 2,
  };

  private final ByteBuffer file;

  /** Where each entry's tag is. An index that has no entry gets 0, which holds no tag. */
  private final int[] offsets;

  private final int end;

  ConstantPool(byte[] bytes) {
    file = ByteBuffer.wrap(bytes);
    offsets = new int[file.getChar(COUNT_OFFSET)];
    int offset = COUNT_OFFSET + 2;
    int index = 1;
    while (index < offsets.length) {
      offsets[index] = offset;
      int tag = file.get(offset);
      offset += 1 + SIZES[tag] + (tag == UTF8 ? field(index, 0) : 0);
      index += tag == LONG || tag == DOUBLE ? 2 : 1;
    }
    end = offset;
  }

  /** The class file, with the runner's exit wherever it had the system's. */
  byte[] withExitRedirected() throws IOException {
    final int nameIndex = offsets.length;
    final int classIndex = nameIndex + 1;
    for (int index = 1; index < offsets.length; index++) {
      if (file.get(offsets[index]) == METHOD
          && nameIn(field(index, 0)).equals("java/lang/System")
          && nameIn(field(index, 1)).equals("exit")) {
        file.putChar(offsets[index] + 1, (char) classIndex);
      }
    }
    file.putChar(COUNT_OFFSET, (char) (classIndex + 1));
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    DataOutputStream data = new DataOutputStream(bytes);
    data.write(file.array(), 0, end);
    data.writeByte(UTF8);
    data.writeUTF(Run.class.getName().replace('.', '/'));
    data.writeByte(CLASS);
    data.writeChar(nameIndex);
    data.write(file.array(), end, file.capacity() - end);
    return bytes.toByteArray();
  }

  /** One of the 16-bit numbers that follow an entry's tag. */
  private int field(int index, int position) {
    return file.getChar(offsets[index] + 1 + 2 * position);
  }

  /** The entries for a class, and for a name with a type, both start with their name. */
  private String nameIn(int index) {
    int text = field(index, 0);
    return new String(file.array(), offsets[text] + 3, field(text, 0), StandardCharsets.UTF_8);
  }
}
