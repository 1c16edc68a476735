import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;

/** Puts rederive's questions to a regex engine. */
public final class Runner {
    /** Thrown with a reply such as "refused WHY", "gave-up WHY" or "unsupported WHAT". */
    static final class Failure extends Exception {
        Failure(String reply) {
            super(reply);
        }
    }

    // YOUR ENGINE STARTS HERE. java.util.regex stands in for it.

    static final String VERSION = System.getProperty("java.version");

    static final class Engine {
        private final java.util.regex.Pattern regex;

        /** `flags` has letters such as `i`. */
        Engine(String pattern, String flags) throws Failure {
            try {
                regex = java.util.regex.Pattern.compile(flags.isEmpty() ? pattern : "(?" + flags + ")" + pattern);
            } catch (java.util.regex.PatternSyntaxException error) {
                String reason = error.getDescription();
                throw new Failure((reason.startsWith("Stack overflow") ? "gave-up " : "refused ") + reason);
            }
        }

        /**
         * The first match: its start and end in UTF-16 units, and then each group's, or -1 twice if
         * it is unset. Empty for no match.
         */
        int[] search(String haystack) throws Failure {
            java.util.regex.Matcher matcher = regex.matcher(haystack);
            int[] offsets = new int[matcher.find() ? 2 * matcher.groupCount() + 2 : 0];
            for (int i = 0; i < offsets.length; i++) {
                offsets[i] = i % 2 == 0 ? matcher.start(i / 2) : matcher.end(i / 2);
            }
            return offsets;
        }
    }

    // YOUR ENGINE ENDS HERE.

    private static Engine engine;

    private static String answer(String[] fields) throws Failure {
        byte[] bytes = new byte[fields[1].length() / 2];
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = (byte) Integer.parseInt(fields[1], 2 * i + 1, 2 * i + 3, 16);
        }
        StringBuilder reply = new StringBuilder("ok");
        if (fields[0].equals("compile")) {
            engine = null;
            engine = new Engine(new String(bytes, UTF_8), fields[2].replace("-", ""));
        } else if (engine != null) {
            int[] offsets = engine.search(new String(bytes, UTF_8));
            for (int i = 0; i < offsets.length && (i < 2 || fields[0].equals("captures")); i++) {
                reply.append(i == 0 ? ' ' : ',').append(offsets[i]);
            }
        }
        return reply.toString();
    }

    public static void main(String[] arguments) throws IOException {
        System.out.println("rederive-runner 1\nversion " + VERSION);
        System.out.println("offsets utf-16\noperations find captures\nready");
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        for (String line; (line = in.readLine()) != null; ) {
            try {
                System.out.println(line.equals("end") ? line : answer(line.split(" ")));
            } catch (Failure failure) {
                System.out.println(failure.getMessage().replace('\n', ' '));
            } catch (StackOverflowError error) {
                System.out.println("gave-up the stack overflowed");
            }
        }
    }
}
