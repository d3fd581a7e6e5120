package simplrunner;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.util.Enumeration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Defines the student's classes anew, so that no static field outlives a run. */
final class FreshLoader extends ClassLoader {
  private static final ClassLoader CLASS_PATH = getSystemClassLoader();
  private static final Map<String, byte[]> CLASS_FILES = new ConcurrentHashMap<>();
  private static final int BUFFER_BYTES = 8192;

  FreshLoader() {
    super(CLASS_PATH.getParent());
  }

  @Override
  protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
    // Asking the parent first would cost an exception for each class in each run.
    Class<?> known = CLASS_FILES.containsKey(name) ? defined(name) : null;
    return known != null ? known : super.loadClass(name, resolve);
  }

  @Override
  protected Class<?> findClass(String name) throws ClassNotFoundException {
    if (name.equals(Run.class.getName())) {
      return Run.class;
    }
    try (InputStream file = CLASS_PATH.getResourceAsStream(name.replace('.', '/') + ".class")) {
      if (file == null) {
        throw new ClassNotFoundException(name);
      }
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      byte[] buffer = new byte[BUFFER_BYTES];
      for (int length = file.read(buffer); length >= 0; length = file.read(buffer)) {
        bytes.write(buffer, 0, length);
      }
      CLASS_FILES.put(name, new ConstantPool(bytes.toByteArray()).withExitRedirected());
    } catch (IOException problem) {
      throw new ClassNotFoundException(name, problem);
    }
    return defined(name);
  }

  private synchronized Class<?> defined(String name) {
    Class<?> known = findLoadedClass(name);
    byte[] bytes = CLASS_FILES.get(name);
    return known != null ? known : defineClass(name, bytes, 0, bytes.length);
  }

  @Override
  protected URL findResource(String name) {
    return CLASS_PATH.getResource(name);
  }

  @Override
  protected Enumeration<URL> findResources(String name) throws IOException {
    return CLASS_PATH.getResources(name);
  }
}
