import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** The runner for java.util.regex. */
public final class Runner {
    private static final String[] UNICODE_VERSIONS = {
        "17.0", "16.0", "15.1", "15.0", "14.0", "13.0", "12.1", "11.0", "10.0"
    };
    /** For each version, a letter that it was the first to have. */
    private static final int[] NEW_LETTERS = {
        0x323B0, 0x105C0, 0x2EBF0, 0x31350, 0x870, 0x30000, 0x10FE0, 0x10D00, 0x2CEB0
    };

    /** Put on both sides of a region, where no assertion may see it. */
    private static final String PADDING = "a";

    private static Pattern pattern;
    private static boolean wantsWholeText, usesRegion;

    private static String unhex(String field) {
        byte[] bytes = new byte[field.length() / 2];
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = (byte) Integer.parseInt(field, 2 * i + 1, 2 * i + 3, 16);
        }
        return new String(bytes, UTF_8);
    }

    private static String compile(String source, String letters, String options, String knobs) {
        pattern = null;
        if (!letters.matches("[imsx-]*")) return "unsupported the flags ".concat(letters);
        List<String> modes = Arrays.asList(options.split(","));
        wantsWholeText = modes.contains("mode=matches");
        usesRegion = knobs.equals("region");
        int flags = (letters.contains("i") ? Pattern.CASE_INSENSITIVE : 0)
                | (letters.contains("m") ? Pattern.MULTILINE : 0)
                | (letters.contains("s") ? Pattern.DOTALL : 0)
                | (letters.contains("x") ? Pattern.COMMENTS : 0)
                | (modes.contains("mode=unicode-case") ? Pattern.UNICODE_CASE : 0)
                | (modes.contains("mode=unicode-class") ? Pattern.UNICODE_CHARACTER_CLASS : 0)
                | (modes.contains("mode=unix-lines") ? Pattern.UNIX_LINES : 0);
        try {
            pattern = Pattern.compile(source, flags);
            return "ok";
        } catch (PatternSyntaxException error) {
            String reason = error.getDescription();
            if (reason.startsWith("Unexpected internal error")) return "crashed ".concat(reason);
            boolean isLimit = reason.startsWith("Stack overflow") || reason.endsWith("too complex");
            return (isLimit ? "gave-up " : "refused ").concat(reason);
        }
    }

    private static String hex(CharSequence text) {
        StringBuilder reply = new StringBuilder("ok x");
        for (byte value : text.toString().getBytes(UTF_8)) {
            reply.append(Character.forDigit(value >> 4 & 15, 16));
            reply.append(Character.forDigit(value & 15, 16));
        }
        return reply.toString();
    }

    private static String substitute(Matcher matcher, int limit, String template) {
        if (wantsWholeText) return "unsupported bounds or iteration for matches()";
        try {
            if (limit < 2) return hex(limit == 0 ? matcher.replaceAll(template) : matcher.replaceFirst(template));
            StringBuffer result = new StringBuffer();
            while (limit-- > 0 && matcher.find()) matcher.appendReplacement(result, template);
            return hex(matcher.appendTail(result));
        } catch (IllegalArgumentException | IndexOutOfBoundsException error) {
            // A subclass, such as the one for an index into a string, is not documented.
            if (error.getClass().getSuperclass() != RuntimeException.class) throw error;
            return "refused ".concat(error.toString());
        }
    }

    private static String ask(String[] fields) {
        String operation = fields[0], text = unhex(fields[1]);
        int start = Integer.parseInt(fields[2]), end = Integer.parseInt(fields[3]);
        boolean anchored = fields[4].equals("anchored");
        Matcher matcher = pattern.matcher(text);
        if (operation.equals("substitute")) {
            return substitute(matcher, Integer.parseInt(fields[5]), unhex(fields[6]));
        }
        boolean isWhole = start == 0 && end == text.length();
        boolean all = operation.endsWith("_all");
        if (wantsWholeText && (!isWhole || all || operation.equals("replace"))) {
            return "unsupported bounds or iteration for matches()";
        }
        int shift = usesRegion && isWhole && !operation.equals("replace") ? PADDING.length() : 0;
        if (shift > 0) {
            matcher.reset(PADDING.concat(text).concat(PADDING)).region(shift, shift + end);
        } else if (!isWhole) {
            // Assertions must see the text outside the region.
            matcher.region(start, end).useTransparentBounds(true).useAnchoringBounds(false);
        }
        StringBuilder reply = new StringBuilder("ok");
        if (operation.equals("replace")) {
            if (anchored || !isWhole) return "unsupported bounds or an anchor for replaceAll";
            return hex(matcher.replaceAll(matcher.groupCount() > 0 ? "<$0|$1>" : "<$0|>"));
        }
        if (anchored && all) return "unsupported anchored iteration";
        boolean found =
                wantsWholeText ? matcher.matches() : anchored ? matcher.lookingAt() : matcher.find();
        if (operation.equals("is_match")) return found ? "ok true" : "ok false";
        if (operation.equals("hit_end")) return matcher.hitEnd() ? "ok true" : "ok false";
        if (operation.equals("named_groups") && found) {
            reply.append(' ').append(matcher.start() - shift).append(',').append(matcher.end() - shift);
            for (String field : fields[5].split(",")) {
                String name = unhex(field);
                int back = matcher.start(name) < 0 ? 0 : shift;
                reply.append(',').append(matcher.start(name) - back);
                reply.append(',').append(matcher.end(name) - back);
            }
            return reply.toString();
        }
        int groups = operation.startsWith("captures") ? matcher.groupCount() : 0;
        for (; found; found = all && matcher.find()) {
            for (int group = 0; group <= groups; group++) {
                reply.append(group == 0 ? ' ' : ',');
                int back = matcher.start(group) < 0 ? 0 : shift;
                reply.append(matcher.start(group) - back).append(',');
                reply.append(matcher.end(group) - back);
            }
        }
        return reply.toString();
    }

    private static String answer(String[] fields) {
        try {
            if (fields[0].equals("compile")) {
                return compile(unhex(fields[1]), fields[2], fields[3], fields[4]);
            }
            return pattern == null ? "refused" : ask(fields);
        } catch (StackOverflowError error) {
            return "gave-up ".concat(error.toString());
        } catch (OutOfMemoryError error) {
            return "stalled ".concat(error.toString());
        } catch (RuntimeException error) {
            return "crashed ".concat(error.toString());
        }
    }

    public static void main(String[] arguments) throws IOException {
        String version = System.getProperty("java.version");
        System.out.printf("rederive-runner 1\nversion %s\ndialect java %s\n", version, version);
        for (int i = 0; i < NEW_LETTERS.length; i++) {
            if (Character.isLetter(NEW_LETTERS[i])) {
                System.out.println("unicode ".concat(UNICODE_VERSIONS[i]));
                break;
            }
        }
        System.out.print("operations find is_match captures find_all captures_all replace ");
        System.out.println("substitute named_groups hit_end\nany-text\nconstructs grapheme-cluster");
        System.out.println("late-start find is_match captures find_all captures_all");
        System.out.println("modes unicode-case unicode-class unix-lines matches");
        System.out.println("syntax full\nknobs region");
        System.out.println("offsets utf-16\nearly-end\nanchored\nready");
        BufferedReader in = new BufferedReader(new InputStreamReader(System.in, UTF_8));
        StringBuilder replies = new StringBuilder();
        for (String line; (line = in.readLine()) != null; ) {
            if (line.equals("end")) {
                System.out.write(replies.append("end\n").toString().getBytes(UTF_8));
                System.out.flush();
                replies.setLength(0);
            } else {
                replies.append(answer(line.split(" ")).replace('\n', ' ')).append('\n');
            }
        }
    }
}
