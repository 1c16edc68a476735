#!/bin/sh
# Runs the case in the file $1 with the engine's own test program, in a scratch working folder.
# Exit status: 0 it passes; 1 it fails; 2 it cannot be built; 77 that program is not installed.
jars=$(printf '%s:' /usr/share/java/testng.jar /usr/share/java/jcommander.jar).
[ -f "${jars%%:*}" ] || exit 77
{
    printf 'import java.util.regex.*;\nimport org.testng.annotations.Test;\n'
    printf 'import static org.testng.Assert.*;\npublic class RegExTest {\n' && cat "$1" && echo '}'
} >RegExTest.java
javac -cp "$jars" RegExTest.java || exit 2
java -cp "$jars" org.testng.TestNG -usedefaultlisteners false -testclass RegExTest >said 2>&1
cat said
grep -q 'Total tests run: 1,.* Failures: 0' said && exit 0
grep -q 'Total tests run: 1,.* Failures: 1' said && exit 1
exit 2
